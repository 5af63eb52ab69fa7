import { child, childElements, textOf, type XmlElement } from '../../containers/xml.js';
import type { ZipArchive } from '../../containers/zip-archive.js';
import type { ReadContext, BlockResult } from '../../types.js';
import { Margins } from '../office/margins.js';
import { BlockReader } from '../office/odf/block-reader.js';
import { openOdfPackage, type OdfPackage } from '../office/odf/package.js';
import { paragraphBlocks } from '../office/paragraphs.js';
import { deckBlocks, shapeBlocks, type Shape, type Slide, type SlideSize } from './deck.js';

const POINTS_PER_UNIT: Record<string, number> = { cm: 72 / 2.54, mm: 7.2 / 2.54, in: 72, pc: 12, px: 0.75 };

function points(length = ''): number {
  return parseFloat(length) * (POINTS_PER_UNIT[length.slice(-2)] ?? 1);
}

function groupShape(members: Shape[]): Shape {
  const boxes = members.flatMap(({ box }) => (box && Number.isFinite(box.x + box.y) ? [box] : []));
  const [x, y] = [Math.min(...boxes.map((box) => box.x)), Math.min(...boxes.map((box) => box.y))];
  const width = Math.max(...boxes.map((box) => box.x + box.width)) - x;
  const height = Math.max(...boxes.map((box) => box.y + box.height)) - y;
  return { blocks: shapeBlocks(members), box: { x, y, width, height } };
}

function shapesOf(parent: XmlElement | undefined, file: OdfPackage): Shape[] {
  return childElements(parent).flatMap((element): Shape[] => {
    const { class: role = '', x, y, width, height } = element.attributes;
    if (element.name === 'g' || element.name === 'a') return [groupShape(shapesOf(element, file))];
    if (element.name === 'annotation' || role === 'page-number') return [];
    const isRunningText = /^(header|footer|date-time)$/.test(role);
    const blocks = new BlockReader(file, isRunningText).read(element);
    if (isRunningText) file.margins.runningText(role === 'header' ? 'Header' : 'Footer', blocks);
    const box = { x: points(x), y: points(y), width: points(width), height: points(height) };
    return isRunningText ? [] : [{ blocks, box, isTitle: role === 'title' }];
  });
}

function readSlide(page: XmlElement, file: OdfPackage): Slide {
  const style = child(file.styles.definition('drawing-page', page.attributes['style-name']), 'drawing-page-properties');
  return {
    shapes: shapesOf(page, file),
    hidden: style?.attributes.visibility === 'hidden',
    notes: shapeBlocks(shapesOf(child(page, 'notes'), file)),
    comments: childElements(page, 'annotation').map((comment) => ({
      author: textOf(child(comment, 'creator')),
      date: textOf(child(comment, 'date')),
      blocks: new BlockReader(file).blocksOf(comment),
    })),
  };
}

function sizeOf(page: XmlElement | undefined, { masterPages, pageLayouts }: OdfPackage): SlideSize {
  const master = masterPages.find(({ attributes }) => attributes.name === page?.attributes['master-page-name']);
  const layout = pageLayouts.find(({ attributes }) => attributes.name === master?.attributes['page-layout-name']);
  const sides = child(layout, 'page-layout-properties')?.attributes;
  return { width: points(sides?.['page-width']), height: points(sides?.['page-height']) };
}

export async function readOdp(archive: ZipArchive, { options }: ReadContext): Promise<BlockResult> {
  const file = await openOdfPackage(archive, 'presentation');
  for (const footer of childElements(file.body, 'footer-decl')) {
    file.margins.runningText('Footer', paragraphBlocks([{ text: textOf(footer) }]));
  }
  const pages = childElements(file.body, 'page');
  const mastersInUse = new Set(pages.map(({ attributes }) => attributes['master-page-name']));
  const masterReader = new BlockReader({ ...file, styles: file.masterStyles, margins: new Margins() }, true);
  for (const master of file.masterPages.filter(({ attributes }) => mastersInUse.has(attributes.name))) {
    const fixedShapes = childElements(master).filter((shape) => !shape.attributes.class && !child(shape, 'image'));
    file.margins.runningText(
      'Footer',
      fixedShapes.flatMap((shape) => masterReader.read(shape)),
    );
  }
  const slides = pages.map((page) => readSlide(page, file));
  return deckBlocks(slides, sizeOf(pages[0], file), file.margins, options);
}
