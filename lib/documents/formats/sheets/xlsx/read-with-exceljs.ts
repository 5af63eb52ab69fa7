import ExcelJS, { type Cell, type CellValue, type Worksheet } from 'exceljs';
import { withZip } from '../../../containers/zip-archive.js';
import type { ReadContext } from '../../../types.js';
import { parseArea } from '../address.js';
import { builtInCode, numberFormat, serialOfIsoDate, type NumberFormat } from '../number-format.js';
import { Workbook, type Sheet } from '../workbook.js';

/** exceljs hands over the regional short dates as these codes. */
const BUILT_IN_IDS = new Map([
  ['mm-dd-yy', 14],
  ['m/d/yy "h":mm', 22],
]);

function valueText(value: CellValue, cell: Cell, format: NumberFormat): string {
  if (value === null || value === undefined) return '';
  if (typeof value === 'number') return format(value);
  if (typeof value === 'boolean') return value ? 'TRUE' : 'FALSE';
  if (typeof value === 'string') return value;
  if (value instanceof Date) return format(serialOfIsoDate(value.toISOString(), false));
  if ('richText' in value) return value.richText.map(({ text }) => text).join('');
  if ('error' in value) return value.error;
  if ('hyperlink' in value) return valueText(value.text, cell, format);
  return cell.result === undefined ? `=${cell.formula}` : valueText(cell.result, cell, format);
}

function copySheet(source: Worksheet, sheet: Sheet, formatOf: (code: string) => NumberFormat): void {
  sheet.hidden = source.state === 'hidden' || source.state === 'veryHidden';
  for (const reference of source.model.merges) sheet.merge(parseArea(reference));
  source.eachRow((cells, rowNumber) => {
    const row = rowNumber - 1;
    if (cells.hidden) sheet.hiddenRows.add(row);
    cells.eachCell((cell, columnNumber) => {
      if (cell.master !== cell) return;
      const column = columnNumber - 1;
      sheet.setCell(row, column, valueText(cell.value, cell, formatOf(cell.numFmt ?? '')));
      if (source.getColumn(columnNumber).hidden) sheet.hiddenColumns.add(column);
      if (cell.hyperlink) sheet.links.set(row, column, cell.hyperlink);
      const note = typeof cell.note === 'object' ? cell.note.texts?.map(({ text }) => text).join('') : cell.note;
      if (note) sheet.comments.push({ row, column, text: note });
    });
  });
}

/** A second opinion on a damaged package: exceljs finds parts by their usual names, and unzips differently. */
export async function readWithExceljs({ path }: ReadContext): Promise<Workbook> {
  // exceljs has no limits of its own.
  await withZip(path, () => undefined);
  const source = new ExcelJS.Workbook();
  // It would otherwise make an object for every cell that a validation covers.
  await source.xlsx.readFile(path, { ignoreNodes: ['dataValidations', 'conditionalFormatting'] });
  if (source.worksheets.length === 0) throw new Error('the file holds no sheets');

  const formats = new Map<string, NumberFormat>();
  const formatOf = (code: string): NumberFormat => {
    const id = BUILT_IN_IDS.get(code);
    if (!formats.has(code)) formats.set(code, numberFormat(id ? builtInCode(id) : code, false));
    return formats.get(code)!;
  };
  const workbook = new Workbook();
  for (const worksheet of source.worksheets) copySheet(worksheet, workbook.addSheet(worksheet.name), formatOf);
  workbook.warnings.add('The workbook is damaged or unusual: any charts, text boxes and pictures were left out.');
  return workbook;
}
