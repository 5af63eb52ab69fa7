import { fenced } from '../../../markdown/fence.js';
import { picturePlaceholder } from '../../../markdown/picture.js';
import { markdownTable } from '../../../markdown/table.js';
import { type Block, HARD_BREAK, type TextBlock } from './blocks.js';
import type { LineJoiner } from './line-joiner.js';
import { stretches } from './statistics.js';
import { BULLET } from './text.js';

const NUMBERED = /^\d{1,3}[.)] /;

const isItem = (block: Block): block is TextBlock =>
  block.kind === 'text' &&
  !block.level &&
  (BULLET.test(block.text) || NUMBERED.test(block.text) || /^\(?[a-z][.)] /.test(block.text));

/** Printed text that begins like a heading, a quote or a fence must not become one. */
const literal = (text: string): string => text.replace(/^(?=#{1,6} |>|```|~~~|<!--|[-=]+$)/gm, '\\');

function list(items: readonly TextBlock[], joiner: LineJoiner): string {
  const indents: number[] = [];
  const lines = items.map(({ text, indent, size }) => {
    while (indent < (indents.at(-1) ?? -Infinity) + 0.6 * size) indents.pop();
    const margin = '    '.repeat(indents.length);
    indents.push(indent);
    const item = NUMBERED.test(text) ? text : `- ${text.replace(BULLET, '')}`;
    return margin + joiner.join(item).replaceAll(HARD_BREAK, `\n${margin}  `);
  });
  return lines.join('\n');
}

function single(block: Block, joiner: LineJoiner): string {
  if (block.kind === 'picture') return picturePlaceholder();
  if (block.kind === 'code') return fenced(block.text);
  if (block.kind === 'table') return markdownTable(block.rows.map((row) => row.map((cell) => joiner.join(cell))));
  const text = joiner.join(block.text);
  if (block.level) return `${'#'.repeat(Math.min(block.level, 6))} ${text.replaceAll(HARD_BREAK, ' ')}`;
  return literal(text.replaceAll(HARD_BREAK, '\n'));
}

export function markdownOf(blocks: readonly Block[], joiner: LineJoiner): string {
  return stretches(blocks, (block, previous) => isItem(block) && isItem(previous))
    .map((group) => (group.every(isItem) ? list(group, joiner) : single(group[0], joiner)))
    .join('\n\n');
}
