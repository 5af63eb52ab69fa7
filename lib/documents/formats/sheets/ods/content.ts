import { paragraph, pictureSpan, plainText, spansOf, type Inline } from '../../../model/index.js';
import { pictureAt } from '../../office/packed-pictures.js';
import { MAX_COLUMNS, MAX_ROWS, parseArea, type Area } from '../address.js';
import { shownNumber, shownText } from '../cell-font.js';
import { linkInFormula } from '../formulas.js';
import { withSign } from '../number-format.js';
import { firstWhere } from '../row.js';
import type { Sheet, Workbook } from '../workbook.js';
import { attribute, type XmlHandler } from '../xml-stream.js';
import { isNegative, storedValueText } from './cell-text.js';
import { FLOATING_ELEMENTS, FloatingObject } from './floating-object.js';
import type { Fonts } from './fonts.js';
import { Paragraphs } from './paragraphs.js';

function countIn(attributes: string, name: string, most: number): number {
  return attributes.includes(name)
    ? Math.min(Math.max(Math.trunc(Number(attribute(attributes, name))) || 1, 1), most)
    : 1;
}

const isHidden = (attributes: string): boolean => /^(collapse|filter)$/.test(attribute(attributes, 'visibility') ?? '');
const isCell = (name: string): boolean => name === 'table-cell' || name === 'covered-table-cell';

/** Fills a workbook from the events of an OpenDocument spreadsheet's content part. */
export class ContentHandler implements XmlHandler {
  /** Charts and other documents stored in folders of their own. */
  readonly embedded: { sheet: Sheet; folder: string }[] = [];
  /** The name of the page style that each sheet is printed with. */
  readonly pageStyles = new Map<Sheet, string | undefined>();
  private readonly styles = new Map<string, { hidden: boolean; page?: string }>();
  private style: { hidden: boolean; page?: string } = { hidden: false };
  private sheet: Sheet | undefined;
  private row = 0;
  private column = 0;
  private columnStyles: { end: number; name: string | undefined }[] = [];
  private rowAttributes = '';
  private rowIsFilled = false;
  private cellAttributes = '';
  private cell: Paragraphs | undefined;
  private floating: FloatingObject | undefined;

  constructor(
    private readonly workbook: Workbook,
    private readonly fonts: Fonts,
  ) {}

  open(name: string, attributes: string): void {
    if (this.floating) return this.floating.open(name, attributes);
    if (!this.sheet) return this.openOutsideSheets(name, attributes);
    if (isCell(name)) {
      this.cellAttributes = attributes;
      this.cell = new Paragraphs();
    } else if (FLOATING_ELEMENTS.has(name)) {
      this.floating = new FloatingObject(name, attributes);
    } else if (name === 'table-row') {
      [this.column, this.rowAttributes, this.rowIsFilled] = [0, attributes, false];
    } else if (name === 'table-column') {
      const first = this.column;
      this.column += countIn(attributes, 'number-columns-repeated', MAX_COLUMNS);
      this.columnStyles.push({ end: this.column, name: attribute(attributes, 'default-cell-style-name') });
      if (isHidden(attributes)) this.sheet.hideColumns(first, this.column - 1);
    } else {
      this.cell?.open(name, attributes);
    }
  }

  text(text: string): void {
    (this.floating ?? this.cell)?.text(text);
  }

  close(name: string): void {
    const { sheet, floating, cell } = this;
    if (!sheet) return name === 'style' ? this.fonts.endStyle() : undefined;
    if (floating) {
      floating.close(name);
      if (floating.isClosed) this.closeFloating(floating, sheet);
    } else if (cell) {
      if (isCell(name)) this.closeCell(cell, sheet);
      else cell.close(name);
    } else if (name === 'table-row') this.closeRow(sheet);
    else if (name === 'table') this.sheet = undefined;
  }

  private openOutsideSheets(name: string, attributes: string): void {
    const value = (key: string): string | undefined => attribute(attributes, key);
    if (name === 'style') {
      this.style = { hidden: false, page: value('master-page-name') };
      this.styles.set(value('name') ?? '', this.style);
      this.fonts.addStyle(value);
    } else if (name === 'text-properties') {
      this.fonts.setProperties(value);
    } else if (name === 'table-properties') {
      this.style.hidden = value('display') === 'false';
    } else if (name === 'table') {
      const style = this.styles.get(value('style-name') ?? '');
      this.sheet = this.workbook.addSheet(value('name') ?? `Sheet${this.workbook.sheets.length + 1}`);
      this.sheet.hidden = style?.hidden ?? false;
      this.pageStyles.set(this.sheet, style?.page);
      this.row = this.column = 0;
      this.columnStyles = [];
    }
  }

  private cellContent(cell: Paragraphs, column: number): Inline {
    const { cellAttributes: attributes, columnStyles, fonts } = this;
    const isShown = cell.count > 0 && !/^#{3,}$/.test(cell.joined);
    const stored = isShown ? '' : storedValueText(attributes) || cell.joined;
    if (!isShown && (!stored || stored.startsWith('='))) return stored;
    const style =
      attribute(attributes, 'style-name') ??
      attribute(this.rowAttributes, 'default-cell-style-name') ??
      columnStyles[firstWhere(columnStyles, ({ end }) => end > column)]?.name;
    if (!/value-type=["'][fpcdtb]/.test(attributes))
      return isShown ? cell.content(fonts, style) : shownText(stored, fonts.of(style));
    const shown = stored || cell.joined.trim();
    return shownNumber(isNegative(attributes) ? withSign(shown) : shown, fonts.of(style));
  }

  private closeCell(cell: Paragraphs, sheet: Sheet): void {
    const { links } = cell;
    const { row, column, cellAttributes: attributes } = this;
    this.cell = undefined;
    this.column += countIn(attributes, 'number-columns-repeated', MAX_COLUMNS);
    const shown = this.cellContent(cell, column);
    if (!shown) return;
    if (cell.count === 0 && plainText(shown).startsWith('=')) this.workbook.warnUncalculated(sheet);
    const formula = attributes.includes('HYPERLINK') ? attribute(attributes, 'formula') : undefined;
    const url = links.length === 1 ? links[0] : linkInFormula(formula ?? '');
    const text = links.length > 1 ? [...spansOf(shown), { text: ` (${links.join(', ')})` }] : shown;
    for (let at = column; at < Math.min(this.column, MAX_COLUMNS); at++) sheet.setCell(row, at, text);
    this.rowIsFilled = true;
    if (url) sheet.links.set(row, column, url);
    if (!attributes.includes('-spanned')) return;
    const bottom = row + countIn(attributes, 'number-rows-spanned', MAX_ROWS) - 1;
    const right = column + countIn(attributes, 'number-columns-spanned', MAX_COLUMNS) - 1;
    sheet.merge({ top: row, left: column, bottom, right });
  }

  private closeRow(sheet: Sheet): void {
    const first = this.row;
    this.row += countIn(this.rowAttributes, 'number-rows-repeated', MAX_ROWS);
    if (!this.rowIsFilled) return;
    sheet.repeatRow(this.row - first - 1);
    if (isHidden(this.rowAttributes)) for (let row = first; row < this.row; row++) sheet.hiddenRows.add(row);
  }

  /** The cells under a shape that is anchored in the open cell. */
  private areaUnder({ attributes }: FloatingObject): Area | undefined {
    const end = parseArea(attribute(attributes, 'end-cell-address')?.split('.').at(-1));
    const [top, left] = [this.row, this.column];
    return this.cell && { top, left, bottom: end?.top ?? top, right: end?.left ?? left };
  }

  private closeFloating(floating: FloatingObject, sheet: Sheet): void {
    const { kind, paragraphs, details, embedded, image } = floating;
    this.floating = undefined;
    const text = paragraphs.content(this.fonts);
    if (kind === 'annotation')
      sheet.comments.push({ row: this.row, column: this.column, text, author: details.creator });
    else if (kind === 'control') this.workbook.warnLeftOut('The state of a form control', sheet);
    else if (embedded !== undefined) this.embedded.push({ sheet, folder: embedded });
    else {
      const picture = pictureSpan(details.desc ?? details.title, pictureAt(image));
      if (image !== undefined) sheet.drawings.push({ picture, over: this.areaUnder(floating) });
      sheet.drawings.push({ blocks: paragraph(text) });
    }
  }
}
