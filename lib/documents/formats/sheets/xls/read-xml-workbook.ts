import { Readable } from 'node:stream';
import type { Inline } from '../../../model/index.js';
import { markupCharset } from '../../../text/decode-markup.js';
import { decodeText } from '../../../text/decode.js';
import { PLAIN_FONT, shownNumber, shownText, type CellFont } from '../cell-font.js';
import {
  builtInCode,
  general,
  isShownAsStored,
  numberFormat,
  type NumberFormat,
  serialOfIsoDate,
} from '../number-format.js';
import { Workbook, type Sheet } from '../workbook.js';
import { attribute, streamXml, type XmlHandler } from '../xml-stream.js';
import { styleFont, XmlRuns } from './xml-runs.js';

const NAMED_FORMATS = new Map([
  ['General Number', 'General'],
  ['General Date', builtInCode(22)],
  ['Short Date', builtInCode(14)],
  ['Medium Date', 'd-mmm-yy'],
  ['Long Date', 'dddd, mmmm d, yyyy'],
  ['Short Time', 'h:mm'],
  ['Medium Time', 'h:mm AM/PM'],
  ['Long Time', 'h:mm:ss AM/PM'],
  ['Fixed', '0.00'],
  ['Standard', '#,##0.00'],
  ['Currency', '$#,##0.00'],
  ['Euro Currency', '[$€-2]#,##0.00'],
  ['Percent', '0.00%'],
  ['Scientific', '0.00E+00'],
  ['Yes/No', '"Yes";"Yes";"No"'],
  ['True/False', '"True";"True";"False"'],
  ['On/Off', '"On";"On";"Off"'],
]);

const PROPERTIES = new Map<string, 'title' | 'author' | 'created'>([
  ['Title', 'title'],
  ['Author', 'author'],
  ['Created', 'created'],
]);
const CAPTURED = new Set(['Data', 'Visible', ...PROPERTIES.keys()]);

const count = (attributes: string, name: string): number => Math.max(0, Number(attribute(attributes, name)) || 0);
/** Rows and cells follow one another unless they give a place of their own, counted from 1. */
const placeOf = (attributes: string, next: number): number => (count(attributes, 'Index') || next + 1) - 1;

function numberText(value: string, type: 'Number' | 'DateTime', format: NumberFormat): string {
  if (format === general && type === 'DateTime') return value.replace(/T00:00:00(?:\.0+)?$|\.0+$/, '');
  if (isShownAsStored(value, format)) return value;
  const number = type === 'Number' ? Number(value) : serialOfIsoDate(value, false);
  return Number.isFinite(number) ? format(number) : value;
}

class WorkbookHandler implements XmlHandler {
  readonly workbook = new Workbook();
  private readonly formats = new Map<string | undefined, NumberFormat>();
  private readonly fonts = new Map<string | undefined, CellFont>();
  private columnStyles: { last: number; style: string | undefined }[] = [];
  private style: string | undefined;
  private sheet: Sheet | undefined;
  private row = { index: -1, next: 0, style: undefined as string | undefined };
  private cell = { column: 0, next: 0, attributes: '', type: '', value: undefined as XmlRuns | undefined };
  private author: string | undefined;
  private captured: XmlRuns | undefined;

  open(name: string, attributes: string): void {
    const value = (key: string): string | undefined => attribute(attributes, key);
    if (this.captured) this.captured.open(name, attributes);
    else if (name === 'Style') this.openStyle(value('ID'), value('Parent'));
    else if (name === 'Font') this.fonts.set(this.style, styleFont(attributes));
    else if (name === 'NumberFormat') {
      const code = value('Format') ?? '';
      this.formats.set(this.style, numberFormat(NAMED_FORMATS.get(code) ?? code, false));
    } else if (name === 'Worksheet') {
      this.sheet = this.workbook.addSheet(value('Name') ?? `Sheet${this.workbook.sheets.length + 1}`);
      this.columnStyles = [];
      this.row.next = 0;
    } else if (name === 'Column') this.openColumn(attributes);
    else if (name === 'Row') this.openRow(attributes);
    else if (name === 'Cell') this.openCell(attributes);
    else if (name === 'Comment') this.author = value('Author') ?? '';
    else if (CAPTURED.has(name)) {
      this.captured = new XmlRuns();
      if (this.author === undefined) this.cell.type = value('Type') ?? '';
    }
  }

  text(text: string): void {
    this.captured?.text(text);
  }

  close(name: string): void {
    const { sheet, captured, author, cell } = this;
    if (name === 'Cell') sheet?.setCell(this.row.index, cell.column, this.cellContent());
    else if (name === 'Comment') this.author = undefined;
    if (!captured || !CAPTURED.has(name)) return captured?.close();
    this.captured = undefined;
    const property = PROPERTIES.get(name);
    if (property) this.workbook.metadata[property] ??= captured.plain;
    else if (!sheet) return;
    else if (name === 'Visible') sheet.hidden = captured.plain.includes('Hidden');
    else if (author === undefined) cell.value = captured;
    else
      sheet.comments.push({
        row: this.row.index,
        column: cell.column,
        text: shownText(captured.content, PLAIN_FONT),
        author,
      });
  }

  private openStyle(id: string | undefined, parent: string | undefined): void {
    this.style = id;
    this.formats.set(id, this.formats.get(parent) ?? general);
    this.fonts.set(id, this.fonts.get(parent) ?? PLAIN_FONT);
  }

  private openColumn(attributes: string): void {
    const first = placeOf(attributes, (this.columnStyles.at(-1)?.last ?? -1) + 1);
    const last = first + count(attributes, 'Span');
    this.columnStyles.push({ last: first - 1, style: undefined }, { last, style: attribute(attributes, 'StyleID') });
    if (count(attributes, 'Hidden')) this.sheet?.hideColumns(first, last);
  }

  private openRow(attributes: string): void {
    const index = placeOf(attributes, this.row.next);
    this.row = { index, next: index + 1 + count(attributes, 'Span'), style: attribute(attributes, 'StyleID') };
    this.cell.next = 0;
    if (count(attributes, 'Hidden')) this.sheet?.hiddenRows.add(index);
  }

  private openCell(attributes: string): void {
    const [top, left] = [this.row.index, placeOf(attributes, this.cell.next)];
    const [bottom, right] = [top + count(attributes, 'MergeDown'), left + count(attributes, 'MergeAcross')];
    this.cell = { column: left, next: right + 1, attributes, type: '', value: undefined };
    if (bottom > top || right > left) this.sheet?.merge({ top, left, bottom, right });
    const link = attribute(attributes, 'HRef');
    if (link) this.sheet?.links.set(top, left, link);
  }

  private cellContent(): Inline {
    const { column, attributes, type, value: runs } = this.cell;
    const value = runs?.plain;
    if (!runs || !value) {
      const formula = attribute(attributes, 'Formula');
      if (!formula || !this.sheet || (value === '' && type === 'String')) return '';
      this.workbook.warnUncalculated(this.sheet);
      return formula;
    }
    if (type === 'Boolean') return Number(value) ? 'TRUE' : 'FALSE';
    const style =
      attribute(attributes, 'StyleID') ??
      this.row.style ??
      this.columnStyles.find(({ last }) => last >= column)?.style ??
      'Default';
    const font = this.fonts.get(style) ?? PLAIN_FONT;
    if (type !== 'Number' && type !== 'DateTime') return shownText(runs.content, font);
    return shownNumber(numberText(value, type, this.formats.get(style) ?? general), font);
  }
}

/** The XML format of Excel 2003, which many web applications still export under the name `.xls`. */
export async function readXmlWorkbook(file: Buffer): Promise<Workbook> {
  const { text, warnings } = decodeText(file, markupCharset(file));
  const handler = new WorkbookHandler();
  await streamXml({ name: 'Workbook', open: () => Promise.resolve(Readable.from([Buffer.from(text)])) }, handler);
  if (handler.workbook.sheets.length === 0) throw new Error('the file holds no sheets');
  for (const warning of warnings) handler.workbook.warnings.add(warning);
  return handler.workbook;
}
