import { flatText, labelled, type Block } from '../office/blocks.js';
import { commentLabel, type Comment, type Margins } from '../office/margins.js';
import { inReadingOrder, type Placed } from '../office/reading-order.js';
import type { ConvertOptions, ReadResult } from '../../types.js';

export interface Shape extends Placed {
  blocks: Block[];
  isTitle?: boolean;
}

export interface Slide {
  shapes: Shape[];
  hidden: boolean;
  notes: Block[];
  comments: Comment[];
}

/** The content of a slide or of a group of shapes: titles first, then the rest as the eye meets it. */
export function shapeBlocks(shapes: Shape[]): Block[] {
  const filled = shapes.filter(({ blocks }) => blocks.length > 0);
  const titles = filled.filter(({ isTitle }) => isTitle);
  return [
    ...titles.map(({ blocks }): Block => ({ kind: 'heading', level: 1, text: titleText(blocks) })),
    ...inReadingOrder(filled.filter(({ isTitle }) => !isTitle)).flatMap(({ blocks }) => blocks),
  ];
}

function titleText(blocks: Block[]): string {
  const lines = blocks.map((block) => (block.kind === 'item' ? block.text : flatText([block])));
  return lines.join(' ').replace(/(?<!\\)\*\*/g, '');
}

/** Hidden slides are kept and labelled: they are part of the file, and often hold the backup figures. */
export function deckToMarkdown(slides: Slide[], margins: Margins, { pageMarkers }: ConvertOptions): ReadResult {
  const blocks = slides.flatMap(({ shapes, hidden, notes, comments }, index): Block[] => [
    { kind: 'markdown', text: `<!-- ${pageMarkers ? 'page' : 'slide'} ${index + 1} -->` },
    { kind: 'markdown', text: hidden ? '(Hidden slide)' : '' },
    ...shapeBlocks(shapes),
    ...labelled('Notes', notes),
    ...comments.flatMap((comment) => labelled(commentLabel(comment), comment.blocks)),
  ]);
  return margins.around(blocks);
}
