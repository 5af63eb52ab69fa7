import { tableRow, tableSeparator } from '../../../markdown/table.js';
import { chartToMarkdown } from '../../office/chart.js';
import { inlineMarkdown } from '../../office/inline.js';
import { Budget } from '../budget.js';
import type { Sheet, Workbook } from '../workbook.js';
import { annotationsOf, sheetTitle, type AnnotationWriter } from './annotations.js';
import { concatenate, Grid, plainLink } from './grid.js';
import { blocksOf, type Block } from './layout.js';

/** A place in the workbook or a file on its author's disk is not a link that a reader could follow. */
function link(text: string, url: string): string {
  const linked = inlineMarkdown([{ text, link: url }]);
  return linked === inlineMarkdown([{ text }]) ? plainLink(text, url) : linked;
}

/** Keeps a line of the sheet from passing for the heading of another, or from opening a code block. */
const asParagraph = (text: string): string => text.trim().replace(/^(\s*)(#{1,6}\s|```|~~~|<!--)/gm, '$1\\$2');

const ANNOTATIONS: AnnotationWriter = { text: asParagraph, markdown: (markdown) => markdown, chart: chartToMarkdown };

export function cellsToMarkdown(blocks: Block[], sheet: Sheet, budget = new Budget()): string {
  const parts = blocks.flatMap(({ kind, rows }) => {
    if (kind === 'text') {
      return rows.map((row) => new Grid([row], sheet, link, budget).write((record) => asParagraph(record.join(' '))));
    }
    const grid = new Grid(rows, sheet, link, budget);
    const { width } = grid;
    return grid.write((record, row) => tableRow(record, width) + (row === rows[0] ? `\n${tableSeparator(width)}` : ''));
  });
  return concatenate(parts, '\n\n');
}

export function workbookToMarkdown(workbook: Workbook): string {
  const budget = new Budget();
  const parts = workbook.sheets.flatMap((sheet) => [
    `## ${sheetTitle(sheet)}`,
    cellsToMarkdown(blocksOf(sheet.rows, sheet), sheet, budget),
    ...annotationsOf(sheet, workbook, ANNOTATIONS),
  ]);
  return concatenate(parts.filter(Boolean), '\n\n');
}
