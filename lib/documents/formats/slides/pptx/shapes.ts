import { child, childElements, descendants, type XmlElement } from '../../../containers/xml.js';
import { gridTable, paragraph, type Block, type GridCell } from '../../../model/index.js';
import { WARNINGS, type Margins } from '../../office/margins.js';
import { chosenAlternative, isOn } from '../../office/markup.js';
import { paragraphBlocks } from '../../office/paragraphs.js';
import { drawingPicture, graphicBlocks, type PartLinks } from '../../office/part.js';
import type { Box } from '../../office/reading-order.js';
import { shapeBlocks, type Shape } from '../deck.js';
import { lineageOf, placeholderOf, type Layout } from './layouts.js';
import { textBodyBlocks } from './text-body.js';

interface SlidePart extends Layout {
  links: PartLinks;
  margins: Margins;
}

function boxOf(shape: XmlElement): Box | undefined {
  const frame = child(shape, 'xfrm') ?? child(shape, 'spPr', 'xfrm') ?? child(shape, 'grpSpPr', 'xfrm');
  const [offset, extent] = [child(frame, 'off')?.attributes, child(frame, 'ext')?.attributes];
  return offset && { x: Number(offset.x), y: Number(offset.y), width: Number(extent?.cx), height: Number(extent?.cy) };
}

function gridCell(cell: XmlElement, links: PartLinks): GridCell {
  if (isOn(cell.attributes.hMerge)) return 'left';
  if (isOn(cell.attributes.vMerge)) return 'above';
  const [text, fill] = [textBodyBlocks(child(cell, 'txBody'), links), child(cell, 'tcPr', 'blipFill')];
  // A cell of a slide can hold a picture only as its background.
  return fill && text.length === 0 ? paragraph([drawingPicture(links, fill)]) : text;
}

function frameBlocks(frame: XmlElement, { links, margins }: SlidePart): Block[] {
  const data = child(frame, 'graphic', 'graphicData');
  const rows = childElements(child(data, 'tbl'), 'tr');
  if (rows.length > 0) return gridTable(rows.map((row) => childElements(row, 'tc').map((tc) => gridCell(tc, links))));
  const graphic = graphicBlocks(links, data);
  if (!graphic) margins.warnings.add(WARNINGS.embeddedObject);
  return graphic ?? [];
}

function blocksOf(shape: XmlElement, lineage: XmlElement[], part: SlidePart): Block[] {
  const { links, master, margins } = part;
  if (shape.name === 'grpSp') return shapeBlocks(shapesOf(shape, part));
  if (shape.name === 'graphicFrame') return frameBlocks(shape, part);
  if (shape.name === 'pic') {
    const isMedia = ['videoFile', 'audioFile'].some((name) => descendants(shape, name).length > 0);
    if (isMedia) margins.warnings.add('Audio or video on a slide was left out.');
    return paragraphBlocks([drawingPicture(links, shape)]);
  }
  const listStyles = lineage.map((ancestor) => child(ancestor, 'txBody', 'lstStyle'));
  if (/^(body|obj)$/.test(placeholderOf(shape)?.type ?? '')) listStyles.push(child(master, 'txStyles', 'bodyStyle'));
  return textBodyBlocks(child(shape, 'txBody'), links, listStyles);
}

/** Text fixed on a layout or master, such as a confidentiality line, shows on every slide that uses it. */
export function templateBlocks(template: XmlElement | undefined, links: PartLinks): Block[] {
  return descendants(child(template, 'cSld', 'spTree'), 'sp')
    .filter((shape) => !placeholderOf(shape))
    .flatMap((shape) => textBodyBlocks(child(shape, 'txBody'), links));
}

export function shapesOf(tree: XmlElement | undefined, part: SlidePart): Shape[] {
  return childElements(tree).flatMap((shape): Shape[] => {
    if (shape.name === 'AlternateContent') return shapesOf(chosenAlternative(shape), part);
    const type = placeholderOf(shape)?.type;
    if (type === 'sldNum') return [];
    if (isOn(child(childElements(shape)[0], 'cNvPr')?.attributes.hidden)) {
      if (descendants(shape, 't').length > 0) part.margins.warnings.add(WARNINGS.hiddenText);
      return [];
    }
    const lineage = lineageOf(shape, part);
    const blocks = blocksOf(shape, lineage, part);
    if (type === 'ftr' || type === 'hdr' || type === 'dt') {
      part.margins.runningText(type === 'hdr' ? 'Header' : 'Footer', blocks);
      return [];
    }
    return [{ blocks, box: lineage.map(boxOf).find(Boolean), isTitle: type === 'title' }];
  });
}
