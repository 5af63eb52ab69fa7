import { flatText } from '../../office/blocks.js';
import { chartBlocks } from '../../office/chart.js';
import { Budget } from '../budget.js';
import type { Sheet, Workbook } from '../workbook.js';
import { annotationsOf, sheetTitle } from './annotations.js';
import { concatenate, Grid, plainLink } from './grid.js';
import { sectionsOf } from './layout.js';

const field = (text: string): string => (/[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);

/** One grid a sheet, so that its records have the same fields; an empty record parts one table from the next. */
function sheetToCsv(sheet: Sheet, workbook: Workbook, budget: Budget): string {
  const grid = new Grid(sheet.rows, sheet, plainLink, budget);
  const record = (fields: string[]): string =>
    fields.map(field).join(',') + ','.repeat(Math.max(grid.width - Math.max(fields.length, 1), 0));
  const gap = `${record([])}\n`;
  const laterSections = sectionsOf(sheet.rows, sheet).slice(1);
  const sectionStarts = new Set(laterSections.map(([first]) => first));
  const cells = grid.write((fields, row) => (sectionStarts.has(row) ? gap : '') + record(fields));
  const annotations = annotationsOf(sheet, workbook, {
    text: (text) => record([text]),
    markdown: (markdown) => record([markdown]),
    chart: (chart) =>
      chartBlocks(chart)
        .flatMap((block) => (block.kind === 'table' ? block.rows : [[flatText([block])]]))
        .map(record)
        .join('\n'),
  });
  const body = concatenate([cells, annotations.join('\n')].filter(Boolean), `\n${gap}`);
  return `Sheet: ${sheetTitle(sheet)}\n${body}${body && '\n'}`;
}

export function workbookToCsv(workbook: Workbook): string {
  const budget = new Budget();
  return concatenate(
    workbook.sheets.map((sheet) => sheetToCsv(sheet, workbook, budget)),
    '\n',
  );
}
