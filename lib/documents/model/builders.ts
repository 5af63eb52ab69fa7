// Each builder returns a list, which is empty when there is nothing to show.
import type { Block, Item, Verbatim } from './blocks.js';
import { onPage, type Place } from './place.js';
import { isBlank, joinInlines, LINE_BREAK, spansOf, type Inline, type Span } from './spans.js';

const EMPTY_BOX = /^[☐□◻⬜]\ufe0f?$/;
const TICKED_BOX = /^[☑☒✅⊠🗹🗷]\ufe0f?$/u;
/** These say yes or no, where any other bullet only says that an item begins. */
const VERDICT = /^[✓✔✗✘✕✖❌×🗸🗴]\ufe0f?$/u;

export function paragraph(content: Inline): Block[] {
  return isBlank(content) ? [] : [{ type: 'paragraph', content }];
}

export function heading(level: number, content: Inline): Block[] {
  return isBlank(content) ? [] : [{ type: 'heading', level, content }];
}

export interface ItemForm extends Partial<Pick<Item, 'level' | 'label' | 'checked' | 'blocks'>> {
  /** The bullet as it is shown, after `inFont`. A box or a tick is kept. */
  bullet?: string;
}

export function item(content: Inline, { level = 0, label = '', bullet = '', checked, blocks }: ItemForm = {}): Block[] {
  if (isBlank(content) && !blocks?.length) return [];
  if (TICKED_BOX.test(bullet) || EMPTY_BOX.test(bullet)) checked ??= TICKED_BOX.test(bullet);
  return [{ type: 'item', level, label: VERDICT.test(bullet) ? bullet : label, checked, content, blocks }];
}

export function code(text: string, language?: string): Block[] {
  return text.trim() ? [{ type: 'code', text: text.trimEnd(), language }] : [];
}

export function quote(blocks: Block[]): Block[] {
  return blocks.length > 0 ? [{ type: 'quote', blocks }] : [];
}

export function verbatim(text: string, syntax: Verbatim['syntax']): Block[] {
  return text ? [{ type: 'verbatim', syntax, text }] : [];
}

export function marker(unit: 'page' | 'slide', number: number): Block[] {
  return [{ type: 'marker', unit, number, place: onPage(number) }];
}

/** Text that is no part of the main flow, such as speaker notes or a comment, led by what it is. */
export function labelled(label: string, blocks: Block[]): Block[] {
  const content = flatten(blocks);
  return isBlank(content) ? [] : asNote(quote(paragraph([{ text: `${label}: ` }, ...content])));
}

export function asNote(blocks: Block[]): Block[] {
  return blocks.map((block) => ({ ...block, role: 'note' }));
}

export function asFurniture(blocks: Block[]): Block[] {
  return blocks.map((block) => ({ ...block, role: 'furniture' }));
}

/** Adds to each block's place. What a block already knows stays, so the innermost file keeps its name. */
export function placed(blocks: Block[], place: Place): Block[] {
  return blocks.map((block) => ({ ...block, place: block.place ? { ...place, ...block.place } : place }));
}

function linesOf(block: Block): Inline[] {
  switch (block.type) {
    case 'table':
      return Array.from(block.rows, ({ cells }) => joinInlines(cells, { text: ' / ' }));
    case 'code':
      return block.text.split('\n').map((text) => [{ text, code: true }]);
    case 'item': {
      const box = block.checked === undefined ? '' : block.checked ? '[x] ' : '[ ] ';
      const first = [{ text: `${block.label || '-'} ${box}` }, ...spansOf(block.content)];
      return [first, ...(block.blocks ?? []).flatMap(linesOf)];
    }
    case 'quote':
      return block.blocks.flatMap(linesOf);
    case 'verbatim':
      return [block.text];
    case 'rule':
    case 'marker':
      return [];
    default:
      return [block.content];
  }
}

/** Blocks as the content of one cell or note: a line each, and a line for each row of an inner table. */
export function flatten(blocks: Block[]): Span[] {
  const lines = blocks.flatMap(linesOf).filter((line) => !isBlank(line));
  return lines.length === 1 ? spansOf(lines[0]!) : joinInlines(lines, LINE_BREAK);
}

/** Every piece of running text in the blocks, in order. */
export function* inlinesOf(blocks: Block[]): Generator<Inline> {
  for (const block of blocks) {
    if ('content' in block) yield block.content;
    if ('text' in block) yield block.text;
    if ('blocks' in block && block.blocks) yield* inlinesOf(block.blocks);
    if (block.type === 'table') for (const { cells } of block.rows) yield* cells;
  }
}

export function hasContent(blocks: Block[]): boolean {
  for (const inline of inlinesOf(blocks)) if (!isBlank(inline)) return true;
  return false;
}

export function characterCount(blocks: Block[]): number {
  let count = 0;
  for (const inline of inlinesOf(blocks)) {
    if (typeof inline === 'string') count += inline.length;
    else for (const { text } of inline) count += text.length;
  }
  return count;
}
