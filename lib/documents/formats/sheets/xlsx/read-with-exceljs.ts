import ExcelJS, { type Cell, type CellValue, type Font, type Worksheet } from 'exceljs';
import { withZip } from '../../../containers/zip-archive.js';
import type { Inline } from '../../../model/index.js';
import type { ReadContext } from '../../../types.js';
import { packageMetadata } from '../../office/metadata.js';
import { parseArea } from '../address.js';
import { cellFont, shownNumber, shownText, type CellFont } from '../cell-font.js';
import { builtInCode, numberFormat, serialOfIsoDate, type NumberFormat } from '../number-format.js';
import { Workbook, type Sheet } from '../workbook.js';

/** exceljs hands over the regional short dates as these codes. */
const BUILT_IN_IDS = new Map([
  ['mm-dd-yy', 14],
  ['m/d/yy "h":mm', 22],
]);

const SCRIPTS = { superscript: 'sup', subscript: 'sub' } as const;

function fontOf({ strike, vertAlign, name }: Partial<Font> = {}): CellFont {
  return cellFont({ strike, script: vertAlign && SCRIPTS[vertAlign], font: name });
}

function valueText(value: CellValue, cell: Cell, format: NumberFormat): Inline {
  if (value === null || value === undefined) return '';
  const font = fontOf(cell.font);
  if (typeof value === 'number') return shownNumber(format(value), font);
  if (typeof value === 'boolean') return value ? 'TRUE' : 'FALSE';
  if (typeof value === 'string') return shownText(value, font);
  if (value instanceof Date) return shownNumber(format(serialOfIsoDate(value.toISOString(), false)), font);
  if ('richText' in value)
    return shownText(
      value.richText.map((run) => ({ text: run.text, font: run.font && fontOf(run.font) })),
      font,
    );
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
  const metadata = await withZip(path, packageMetadata);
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
  workbook.metadata = metadata;
  for (const worksheet of source.worksheets) copySheet(worksheet, workbook.addSheet(worksheet.name), formatOf);
  workbook.warnings.add('The workbook is damaged or unusual: any charts, text boxes and pictures were left out.');
  return workbook;
}
