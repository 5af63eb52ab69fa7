import { tableRow, tableSeparator } from '../../markdown/table.js';
import { Budget } from '../budget.js';
import type { Sheet, Workbook } from '../workbook.js';
import { annotationsOf, sheetTitle } from './annotations.js';
import { Grid } from './grid.js';
import { blocksOf, type Block } from './layout.js';

function link(text: string, url: string): string {
  if (url === text || url === `mailto:${text}`) return text;
  const target = url.replace(
    /[\s()<>]/g,
    (character) => ({ '(': '%28', ')': '%29' })[character] ?? encodeURI(character),
  );
  return `[${text.replace(/[[\]]/g, '\\$&')}](${target})`;
}

/** Keeps a line of the sheet from passing for the heading of another, or from opening a code block. */
const asParagraph = (text: string): string => text.trim().replace(/^(\s*)(#{1,6}\s|```|~~~|<!--)/gm, '$1\\$2');

export function blocksToMarkdown(blocks: Block[], sheet: Sheet, budget = new Budget()): string[] {
  return blocks.flatMap(({ kind, rows }) => {
    if (kind === 'text') {
      return rows.map((row) => new Grid([row], sheet, link, budget).write((record) => asParagraph(record.join(' '))));
    }
    const grid = new Grid(rows, sheet, link, budget);
    const { width } = grid;
    return grid.write((record, row) => tableRow(record, width) + (row === rows[0] ? `\n${tableSeparator(width)}` : ''));
  });
}

export function workbookToMarkdown(workbook: Workbook): string {
  const budget = new Budget();
  return workbook.sheets
    .flatMap((sheet) => [
      `## ${sheetTitle(sheet)}`,
      ...blocksToMarkdown(blocksOf(sheet.rows, sheet), sheet, budget),
      ...annotationsOf(sheet, workbook).map(asParagraph),
    ])
    .join('\n\n');
}
