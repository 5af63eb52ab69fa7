import { relationshipsOf } from '../../../containers/office-package.js';
import { child, childElements, descendants, textOf, type XmlElement } from '../../../containers/xml.js';
import type { ZipArchive } from '../../../containers/zip-archive.js';
import { LINE_BREAK, paragraph } from '../../../model/index.js';
import { labelSpans } from '../../office/drawing-text.js';
import { chosenAlternative } from '../../office/markup.js';
import { drawingPicture, orWarning } from '../../office/part.js';
import { smartArtBlocks } from '../../office/smart-art.js';
import type { Area } from '../address.js';
import type { Drawing } from '../workbook.js';

/** 409 points, in the units of a drawing. */
const TALLEST_ROW = 409 * 12_700;
const SHAPES = new Set(['sp', 'pic', 'graphicFrame']);

/** The cells that an anchor covers. One that gives only its first cell and a size is judged by that size. */
function areaOf(anchor: XmlElement): Area | undefined {
  const [from] = descendants(anchor, 'from');
  const to =
    descendants(anchor, 'to')[0] ??
    (Number(child(anchor, 'ext')?.attributes.cy ?? 0) <= TALLEST_ROW ? from : undefined);
  const at = (corner: XmlElement, name: string): number => Number(textOf(child(corner, name)));
  return from && to && { top: at(from, 'row'), left: at(from, 'col'), bottom: at(to, 'row'), right: at(to, 'col') };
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
  for (const { shape, anchor } of anchors.flatMap((anchor) => shapesIn(anchor).map((shape) => ({ shape, anchor })))) {
    const graphic = childElements(child(shape, 'graphic', 'graphicData'))[0];
    if (shape.name === 'pic') {
      drawings.push({ picture: drawingPicture({ relationships, graphics: new Map() }, shape), over: areaOf(anchor) });
    } else if (graphic?.name === 'chart') {
      const chart = await related('A chart', graphic.attributes.id);
      if (chart) drawings.push({ chart });
    } else if (graphic?.name === 'relIds') {
      const diagram = await related('A diagram', graphic.attributes.dm);
      if (diagram) drawings.push({ blocks: smartArtBlocks(diagram) });
    } else {
      drawings.push({ blocks: paragraph(labelSpans(shape, LINE_BREAK)) });
    }
  }
  return root && drawings;
}
