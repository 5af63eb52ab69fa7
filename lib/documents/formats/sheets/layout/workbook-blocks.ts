import { GAP, joinInlines, oneLine, paragraph, placed, type Block, type Row } from '../../../model/index.js';
import type { BlockResult, ConvertOptions } from '../../../types.js';
import { Budget } from '../budget.js';
import { HIDDEN_LABEL } from '../number-format.js';
import type { Sheet, Workbook } from '../workbook.js';
import { annotationsOf } from './annotations.js';
import { movePicturesIntoCells } from './cell-pictures.js';
import { sheetTable, type GridSettings } from './grid.js';
import { regionsOf, sectionsOf, type Region } from './regions.js';

/** A table for each table, and a paragraph for each line of a title or a note. */
export function regionBlocks(regions: Region[], sheet: Sheet, settings: GridSettings): Block[] {
  return regions.flatMap(({ kind, rows }): Block[] => {
    if (kind === 'table') return [sheetTable(rows, sheet, settings)];
    return rows.flatMap((row) => {
      const {
        rows: [record],
        place,
      } = sheetTable([row], sheet, settings);
      return placed(paragraph(joinInlines(record!.cells, GAP)), place!);
    });
  });
}

/** For CSV: one grid, so that all records have the same fields, with an empty record between two tables. */
function wholeSheet(sheet: Sheet, settings: GridSettings): Block[] {
  if (sheet.rows.length === 0) return [];
  const whole = sheetTable(sheet.rows, sheet, settings);
  const [, ...later] = sectionsOf(sheet.rows, sheet).map(([first]) => first!.index + 1);
  const starts = new Set<number | undefined>(later);
  function* withGaps(): Generator<Row> {
    for (const row of whole.rows) {
      if (starts.has(row.sheetRow)) yield { cells: [] };
      yield row;
    }
  }
  return [{ ...whole, rows: { [Symbol.iterator]: withGaps } }];
}

export function workbookBlocks(workbook: Workbook, { tables, links }: ConvertOptions): BlockResult {
  const settings = { budget: new Budget(), keepsLinks: links !== 'text' };
  const isForCsv = tables === 'csv';
  const blocks = workbook.sheets.flatMap((sheet) => {
    movePicturesIntoCells(sheet);
    const title: Block = {
      type: 'heading',
      level: 2,
      content: oneLine(sheet.hidden ? `${sheet.name} ${HIDDEN_LABEL}` : sheet.name),
    };
    const cells = isForCsv ? wholeSheet(sheet, settings) : regionBlocks(regionsOf(sheet.rows, sheet), sheet, settings);
    return placed([title, ...cells, ...annotationsOf(sheet, workbook)], { sheet: sheet.name });
  });
  return { blocks, warnings: [...workbook.warnings], metadata: workbook.metadata, isForCsv };
}
