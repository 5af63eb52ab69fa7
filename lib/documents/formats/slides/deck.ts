import {
  asNote,
  flatten,
  GAP,
  heading,
  inlinesOf,
  joinInlines,
  labelled,
  marker,
  onPage,
  paragraph,
  placed,
  plainText,
  type Block,
  type Place,
} from '../../model/index.js';
import type { ConvertOptions, BlockResult } from '../../types.js';
import { commentLabel, type Comment, type Margins } from '../office/margins.js';
import { inReadingOrder, type Box, type Placed } from '../office/reading-order.js';

export interface Shape extends Placed {
  blocks: Block[];
  isTitle?: boolean;
}

/** In the units of its shapes' boxes. */
export type SlideSize = Pick<Box, 'width' | 'height'>;

export interface Slide {
  shapes: Shape[];
  hidden: boolean;
  notes: Block[];
  comments: Comment[];
}

function titleBlocks(blocks: Block[]): Block[] {
  const lines = blocks.map((block) => (block.type === 'item' ? block.content : flatten([block])));
  return heading(1, joinInlines(lines, GAP));
}

/** Titles first, then the rest as the eye meets it. */
function inOrder(shapes: Shape[]): Shape[] {
  const filled = shapes.filter(({ blocks }) => blocks.length > 0);
  const titles = filled.filter(({ isTitle }) => isTitle);
  const others = filled.filter(({ isTitle }) => !isTitle);
  const withText = (shape: Shape): Shape => ({
    ...shape,
    text: Array.from(inlinesOf(shape.blocks), plainText).join(' ').trim(),
  });
  return [
    ...titles.map((title) => ({ ...title, blocks: titleBlocks(title.blocks) })),
    ...inReadingOrder(others.length > 2 ? others.map(withText) : others),
  ];
}

/** The content of a group of shapes, or of a page of notes. */
export function shapeBlocks(shapes: Shape[]): Block[] {
  return inOrder(shapes).flatMap(({ blocks }) => blocks);
}

function placeOf(page: number, box: Box | undefined, size: SlideSize): Place {
  if (!box) return onPage(page);
  const [left, top] = [box.x / size.width, box.y / size.height];
  return onPage(page, { left, top, right: left + box.width / size.width, bottom: top + box.height / size.height });
}

/** Hidden slides are kept and labelled: they are part of the file, and often hold the backup figures. */
export function deckBlocks(
  slides: Slide[],
  size: SlideSize,
  margins: Margins,
  { pageMarkers }: ConvertOptions,
): BlockResult {
  const body = slides.flatMap(({ shapes, hidden, notes, comments }, index) => {
    const page = index + 1;
    const asides = [
      ...labelled('Notes', notes),
      ...comments.flatMap((comment) => labelled(commentLabel(comment), comment.blocks)),
    ];
    return [
      ...marker(pageMarkers ? 'page' : 'slide', page),
      ...placed(asNote(paragraph(hidden ? '(Hidden slide)' : '')), onPage(page)),
      ...inOrder(shapes).flatMap(({ blocks, box }) => placed(blocks, placeOf(page, box, size))),
      ...placed(asides, onPage(page)),
    ];
  });
  return { ...margins.around(body), metadata: { pages: slides.length } };
}
