import { relationshipsOf } from '../../../containers/office-package.js';
import { child, childElements, descendants, textOf, type XmlElement } from '../../../containers/xml.js';
import type { ZipArchive } from '../../../containers/zip-archive.js';
import { blocksToMarkdown } from '../../office/blocks.js';
import { chosenAlternative, drawingPicture, orWarning } from '../../office/part.js';
import { smartArtBlocks } from '../../office/smart-art.js';
import type { Drawing } from '../workbook.js';

const SHAPES = new Set(['sp', 'pic', 'graphicFrame']);

function paragraphsOf(holder: XmlElement | undefined): string[] {
  const runText = (run: XmlElement): string => (run.name === 'br' ? '\n' : descendants(run, 't').map(textOf).join(''));
  return descendants(holder, 'p')
    .map((paragraph) => childElements(paragraph).map(runText).join(''))
    .filter((text) => text.trim());
}

function shapesIn(node: XmlElement | undefined): XmlElement[] {
  if (node && SHAPES.has(node.name)) return [node];
  return childElements(node?.name === 'AlternateContent' ? chosenAlternative(node) : node).flatMap(shapesIn);
}

/** The charts, text boxes, diagrams and pictures of a drawing part, from the top of the sheet down. */
export async function drawingsOf(
  archive: ZipArchive,
  part: string,
  warnings: Set<string>,
): Promise<Drawing[] | undefined> {
  const [root, relationships] = await Promise.all([archive.xml(part), relationshipsOf(archive, part)]);
  const related = (what: string, id = ''): Promise<XmlElement | undefined> =>
    orWarning(warnings, what, () => archive.xml(relationships.get(id)?.target ?? ''));
  const rowOf = (anchor: XmlElement): number => Number(textOf(child(descendants(anchor, 'from')[0], 'row')));
  const anchors = childElements(root).sort((a, b) => rowOf(a) - rowOf(b));
  const drawings: Drawing[] = [];
  for (const shape of anchors.flatMap(shapesIn)) {
    const graphic = childElements(child(shape, 'graphic', 'graphicData'))[0];
    if (shape.name === 'pic') {
      drawings.push({ markdown: drawingPicture({ relationships, graphics: new Map() }, shape).text });
    } else if (graphic?.name === 'chart') {
      const chart = await related('A chart', graphic.attributes.id);
      if (chart) drawings.push({ chart });
    } else if (graphic?.name === 'relIds') {
      const diagram = await related('A diagram', graphic.attributes.dm);
      if (diagram) drawings.push({ markdown: blocksToMarkdown(smartArtBlocks(diagram)) });
    } else {
      drawings.push({ text: paragraphsOf(shape).join('\n') });
    }
  }
  return root && drawings;
}
