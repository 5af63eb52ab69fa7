import * as model from '../../../model/index.js';
import { type Block, type Cell, HARD_BREAK, type TableBlock, type TextBlock } from './blocks.js';
import type { LineJoiner } from './line-joiner.js';
import { spansOfStruck } from './marks/strike-through.js';
import { stretches } from './statistics.js';
import { BULLET } from './text.js';

const NUMBERED = /^(\d{1,3}[.)]) /;
const LETTERED = /^\(?[a-z][.)] /;
/** In ems: an item that starts this much further in than another is inside it. */
const NESTING_INDENT = 0.6;

const isItem = (block: Block): block is TextBlock =>
  block.kind === 'text' && !block.level && [BULLET, NUMBERED, LETTERED].some((start) => start.test(block.text));

const inlineOf = (text: string, joiner: LineJoiner): model.Inline =>
  spansOfStruck(joiner.join(text).replaceAll(HARD_BREAK, '\n'));

const at = ({ place }: Block, blocks: model.Block[]): model.Block[] =>
  blocks.map((block) => Object.assign(block, { place }));

function listOf(items: readonly TextBlock[], joiner: LineJoiner): model.Block[] {
  const indents: number[] = [];
  return items.flatMap((block) => {
    const { text, indent, size } = block;
    while (indent < (indents.at(-1) ?? -Infinity) + NESTING_INDENT * size) indents.pop();
    const label = NUMBERED.exec(text)?.[1];
    const content = inlineOf(text.replace(label ? NUMBERED : BULLET, ''), joiner);
    return at(block, model.item(content, { level: indents.push(indent) - 1, label }));
  });
}

function tableOf({ rows }: TableBlock, joiner: LineJoiner): model.Block[] {
  const cellOf = (cell: Cell): model.GridCell =>
    typeof cell === 'string' ? model.paragraph(inlineOf(cell, joiner)) : cell.mergedWith;
  return model.gridTable(rows.map(({ cells }) => cells.map(cellOf))).map((block) => {
    const found = block.type === 'table' ? [...block.rows] : [];
    return found.length === rows.length
      ? { ...block, rows: found.map(({ cells }, index) => ({ cells, place: rows[index]?.place })) }
      : block;
  });
}

function singleOf(block: Block, joiner: LineJoiner): model.Block[] {
  switch (block.kind) {
    case 'picture':
      return model.paragraph([model.pictureSpan()]);
    case 'code':
      return model.code(block.text);
    case 'table':
      return tableOf(block, joiner);
    case 'furniture':
      return model.asFurniture(model.paragraph(inlineOf(block.text, joiner)));
    default: {
      const content = inlineOf(block.text, joiner);
      return block.kind === 'text' && block.level ? model.heading(block.level, content) : model.paragraph(content);
    }
  }
}

/** The last stage: what was found on the pages, in the terms of the model that all formats share. */
export function modelBlocksOf(blocks: readonly Block[], joiner: LineJoiner): model.Block[] {
  return stretches(blocks, (block, previous) => isItem(block) && isItem(previous)).flatMap((group) =>
    group.every(isItem) ? listOf(group, joiner) : at(group[0], singleOf(group[0], joiner)),
  );
}
