import { DOCUMENT_LIMITS } from '../../limits.js';
import { flatten, type Block, type Inline } from '../model/index.js';
import { mustFit } from '../nesting-budget.js';
import { joinLines } from './passage.js';
import { inlinePlain } from './plain.js';

const FORMULA_START = /^\s*[=+\-@]/;
const CURRENCY = String.raw`(?:\p{L}{0,3}\p{Sc} ?|\p{L}{1,3}(?:\. ?| ))?`;
const DIGITS = String.raw`(?:\d+ )?\d+/\d+|[.,]?\d+(?:[.,:'’]\d+|[ \u00a0\u202f]\d{3}(?!\d))*\.?(?:E[-+]?\d+)?`;
const UNIT = String.raw`(?: ?[\p{L}\p{Sc}%‰°][\p{L}\p{Sc}²³./ ]*)?(?: \(hidden\))?`;
/** A signed number as a sheet shows it, or the dash that stands for none. Neither has anything to calculate. */
const SIGNED_NUMBER = new RegExp(String.raw`^\s*(?:[-+] ?${CURRENCY}(?:${DIGITS})${UNIT}|-+ ?\p{Sc}?|\+)\s*$`, 'u');

/** A spreadsheet takes a field that begins with an apostrophe for text. */
function field(text: string): string {
  const inert = FORMULA_START.test(text) && !SIGNED_NUMBER.test(text) ? `'${text}` : text;
  return /[",\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** The line is quoted only if a comma in the name would otherwise begin a formula. */
function titleLine(name: string): string {
  return /,[\s"]*[=+\-@]/.test(name) ? field(`Sheet: ${name}`) : `Sheet: ${name}`;
}

/** All records of a sheet have the width of its cells, and an empty one parts the cells from what floats above them. */
function* linesOf(blocks: Block[], links: 'keep' | 'text' | undefined): Generator<string> {
  let [width, isAfterCells] = [0, false];
  const record = (cells: Inline[]): string =>
    cells.map((cell) => field(inlinePlain(cell, links))).join(',') +
    ','.repeat(Math.max(width - Math.max(cells.length, 1), 0));
  for (const block of blocks) {
    if (block.type === 'heading') {
      if (block !== blocks[0]) yield '';
      yield titleLine(inlinePlain(block.content));
      [width, isAfterCells] = [0, false];
      continue;
    }
    if (isAfterCells) yield record([]);
    isAfterCells = block.type === 'table' && block.place?.range !== undefined;
    if (block.type !== 'table') yield record([flatten([block])]);
    else {
      if (isAfterCells) width = block.width;
      for (const { cells } of block.rows) yield record(cells);
    }
  }
}

/** A workbook, given as a heading and one table for each sheet, with its notes and charts after that table. */
export function writeCsv(blocks: Block[], links?: 'keep' | 'text'): string {
  let characters = 0;
  function* counted(): Generator<{ text: string }> {
    for (const text of linesOf(blocks, links)) {
      mustFit((characters += text.length), DOCUMENT_LIMITS.outputCharacters, 'characters of text');
      yield { text };
    }
  }
  return blocks.length > 0 ? `${joinLines(counted())}\n` : '';
}
