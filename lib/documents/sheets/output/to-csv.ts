import { Budget } from '../budget.js';
import type { Sheet, Workbook } from '../workbook.js';
import { annotationsOf, sheetTitle } from './annotations.js';
import { Grid } from './grid.js';
import { sectionsOf } from './layout.js';

const field = (text: string): string => (/[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
const link = (text: string, url: string): string =>
  url === text || url === `mailto:${text}` ? text : `${text} (${url})`;

/** One grid a sheet, so that every record has the same fields; an empty record parts one table from the next. */
function sheetToCsv(sheet: Sheet, workbook: Workbook, budget: Budget): string {
  const grid = new Grid(sheet.rows, sheet, link, budget);
  const padding = ','.repeat(Math.max(grid.width - 1, 0));
  const sectionStarts = new Set(
    sectionsOf(sheet.rows, sheet)
      .slice(1)
      .map(([first]) => first),
  );
  const cells = grid.write(
    (record, row) => (sectionStarts.has(row) ? `${padding}\n` : '') + record.map(field).join(','),
  );
  const annotations = annotationsOf(sheet, workbook).map((text) => `${field(text)}${padding}\n`);
  const gap = cells && annotations.length > 0 ? `${padding}\n` : '';
  return `Sheet: ${sheetTitle(sheet)}\n${cells}${cells && '\n'}${gap}${annotations.join('')}`;
}

export function workbookToCsv(workbook: Workbook): string {
  const budget = new Budget();
  return workbook.sheets.map((sheet) => sheetToCsv(sheet, workbook, budget)).join('\n');
}
