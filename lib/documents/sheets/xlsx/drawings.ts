import { relationshipsOf } from '../../containers/office-package.js';
import { child, childElements, descendants, textOf, type XmlElement } from '../../containers/xml.js';
import type { ZipArchive } from '../../containers/zip-archive.js';
import type { Drawing } from '../workbook.js';

const SHAPES = new Set(['sp', 'pic', 'graphicFrame']);

function paragraphsOf(holder: XmlElement | undefined): string[] {
  const runText = (run: XmlElement): string => (run.name === 'br' ? '\n' : descendants(run, 't').map(textOf).join(''));
  return descendants(holder, 'p')
    .map((paragraph) => childElements(paragraph).map(runText).join(''))
    .filter((text) => text.trim());
}

/** Looks inside groups, and takes one of the alternatives that a newer feature is stored with. */
function shapesIn(node: XmlElement): XmlElement[] {
  if (SHAPES.has(node.name)) return [node];
  return childElements(node)
    .slice(0, node.name === 'AlternateContent' ? 1 : undefined)
    .flatMap(shapesIn);
}

/** The charts, text boxes, diagrams and pictures of a drawing part, from the top of the sheet down. */
export async function drawingsOf(archive: ZipArchive, part: string): Promise<Drawing[]> {
  const [root, relationships] = await Promise.all([archive.xml(part), relationshipsOf(archive, part)]);
  const related = (id = ''): Promise<XmlElement | undefined> => archive.xml(relationships.get(id)?.target ?? '');
  const rowOf = (anchor: XmlElement): number => Number(textOf(child(descendants(anchor, 'from')[0], 'row')));
  const drawings: Drawing[] = [];
  for (const shape of childElements(root)
    .sort((a, b) => rowOf(a) - rowOf(b))
    .flatMap(shapesIn)) {
    const graphic = childElements(child(shape, 'graphic', 'graphicData'))[0];
    if (shape.name === 'pic') {
      const { descr, title } = child(shape, 'nvPicPr', 'cNvPr')?.attributes ?? {};
      drawings.push({ picture: descr || title || '' });
    } else if (graphic?.name === 'chart') {
      const chart = await related(graphic.attributes.id);
      if (!chart) throw new Error('a chart part is missing');
      drawings.push({ chart });
    } else if (graphic?.name === 'relIds') {
      const items = paragraphsOf(await related(graphic.attributes.dm));
      drawings.push({ text: items.map((item) => `- ${item}`).join('\n') });
    } else {
      drawings.push({ text: paragraphsOf(shape).join('\n') });
    }
  }
  return drawings;
}
