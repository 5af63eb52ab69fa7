import { child, childElements, descendants, type XmlElement } from '../../containers/xml.js';
import { GAP, type Block } from '../../model/index.js';
import { labelSpans } from './drawing-text.js';
import { paragraphBlocks } from './paragraphs.js';

/** A diagram's data part as a nested list, in the order of its text pane. */
export function smartArtBlocks(dataModel: XmlElement): Block[] {
  const points = new Map(childElements(child(dataModel, 'ptLst'), 'pt').map((pt) => [pt.attributes.modelId, pt]));
  const links = descendants(dataModel, 'cxn')
    .map(({ attributes }) => attributes)
    .filter(({ type = 'parOf' }) => type === 'parOf')
    .sort((a, b) => Number(a.srcOrd) - Number(b.srcOrd));
  const blocks: Block[] = [];
  // Taking each point out as it is visited ends a cycle and leaves the unconnected ones for last.
  const visit = (id: string | undefined, level: number): void => {
    const point = points.get(id);
    if (!points.delete(id)) return;
    blocks.push(...paragraphBlocks(labelSpans(child(point, 't'), GAP), { list: { level, label: '' } }));
    for (const { srcId, destId } of links) if (srcId === id) visit(destId, level + 1);
  };
  for (const [id, point] of points) if (point.attributes.type === 'doc') visit(id, 0);
  for (const id of points.keys()) visit(id, 1);
  return blocks;
}
