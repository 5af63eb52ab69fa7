import type { Relationship } from '../../../containers/office-package.js';
import type { Inline } from '../../../model/index.js';
import { isOn } from '../../office/markup.js';
import { columnOf, parseArea } from '../address.js';
import { PLAIN_FONT, shownNumber, shownText, type CellFont, type CellText } from '../cell-font.js';
import { linkInFormula, shiftFormula } from '../formulas.js';
import { addExcelMarginText } from '../margin-text.js';
import { general, isShownAsStored, serialOfIsoDate } from '../number-format.js';
import { sharedString, type Sheet } from '../workbook.js';
import { attribute, type XmlHandler } from '../xml-stream.js';
import type { RichValues } from './rich-values.js';
import { RichText, unescapeString } from './strings.js';
import type { CellStyles } from './styles.js';

/** What the cells of every sheet in a workbook refer to. */
interface CellTables extends CellStyles {
  strings: CellText[];
  richValues: RichValues;
  date1904: boolean;
  /** Set by libraries that cannot calculate, which store 0 as the result of each formula. */
  recalculatesOnLoad: boolean;
}

const MARGIN_ELEMENT = /^(odd|even|first)(Header|Footer)$/;

/** Fills a sheet from the events of its worksheet part. */
export class WorksheetHandler implements XmlHandler {
  hasUncalculatedFormulas = false;
  hasDrawing = false;
  private row = -1;
  private isRowNumbered = false;
  private column = -1;
  private inCell = false;
  private cellAttributes = '';
  private value: string | undefined;
  private formula: string | undefined;
  private formulaAttributes = '';
  /** The text of the element being read, if it is one whose text matters. */
  private captured: string | undefined;
  private readonly inlineString = new RichText();
  private readonly sharedFormulas = new Map<string, { formula: string; row: number; column: number }>();

  constructor(
    private readonly sheet: Sheet,
    private readonly tables: CellTables,
    private readonly relationships: Map<string, Relationship>,
  ) {}

  open(name: string, attributes: string): void {
    if (name === 'c') {
      const address = attribute(attributes, 'r');
      this.column = address ? columnOf(address) : this.column + 1;
      if (address && !this.isRowNumbered) this.row = parseArea(address)?.top ?? this.row;
      this.cellAttributes = attributes;
      this.inCell = true;
      this.value = this.formula = undefined;
    } else if (name === 'v') {
      this.captured = '';
    } else if (name === 'f') {
      this.captured = '';
      this.formulaAttributes = attributes;
    } else if (name === 'row') {
      const number = Number(attribute(attributes, 'r'));
      this.isRowNumbered = number > 0;
      this.row = this.isRowNumbered ? number - 1 : this.row + 1;
      this.column = -1;
      if (isOn(attribute(attributes, 'hidden'))) this.sheet.hiddenRows.add(this.row);
    } else if (this.inCell) {
      this.inlineString.open(name, attributes);
    } else {
      this.openOutsideCells(name, attributes);
    }
  }

  text(text: string): void {
    if (this.captured === undefined) this.inlineString.text(text);
    else this.captured += text;
  }

  close(name: string): void {
    if (name === 'c') this.closeCell();
    else if (name === 'v') this.value = this.captured;
    else if (name === 'f') this.closeFormula(this.captured ?? '');
    else if (this.captured === undefined) this.inlineString.close(name);
    else addExcelMarginText(this.sheet, unescapeString(this.captured));
    this.captured = undefined;
  }

  private openOutsideCells(name: string, attributes: string): void {
    const value = (key: string): string | undefined => attribute(attributes, key);
    if (name === 'mergeCell') {
      this.sheet.merge(parseArea(value('ref')));
    } else if (name === 'col' && isOn(value('hidden'))) {
      this.sheet.hideColumns(Number(value('min')) - 1, Number(value('max')) - 1);
    } else if (name === 'hyperlink') {
      const [area, target] = [parseArea(value('ref')), this.relationships.get(value('id') ?? '')?.target];
      const url = [target ?? '', value('location')].filter((part) => part !== undefined).join('#');
      if (area && url) this.sheet.links.set(area.top, area.left, url);
    } else if (name === 'drawing') {
      this.hasDrawing = true;
    } else if (MARGIN_ELEMENT.test(name)) {
      this.captured = '';
    }
  }

  private closeCell(): void {
    this.inCell = false;
    this.sheet.setCell(this.row, this.column, this.cellContent());
  }

  private closeFormula(formula: string): void {
    this.formula = formula;
    const group = formula && attribute(this.formulaAttributes, 'si');
    if (group) this.sharedFormulas.set(group, { formula, row: this.row, column: this.column });
  }

  private formulaText(): string {
    this.hasUncalculatedFormulas = true;
    const first = this.formula ? undefined : this.sharedFormulas.get(attribute(this.formulaAttributes, 'si') ?? '');
    const formula = first
      ? shiftFormula(first.formula, this.row - first.row, this.column - first.column)
      : this.formula;
    return formula ? `=${formula.replace(/^=|_xl(?:fn|ws)\./g, '')}` : '';
  }

  private get style(): number {
    return Number(attribute(this.cellAttributes, 's') ?? 0);
  }

  private get font(): CellFont {
    return this.tables.hasMarkedFonts ? this.tables.fontOf(this.style) : PLAIN_FONT;
  }

  private cellContent(): Inline {
    const { value, formula, tables } = this;
    const inline = this.inlineString.take();
    if (inline || (!value && formula === undefined)) return shownText(inline, this.font);
    const type = attribute(this.cellAttributes, 't');
    const rich =
      type === 'e' || formula ? tables.richValues.of(attribute(this.cellAttributes, 'vm'), formula) : undefined;
    if (rich) return rich;
    if (formula !== undefined) {
      const url = linkInFormula(formula);
      if (url) this.sheet.links.set(this.row, this.column, url);
      const isMissing = value === undefined || (value === '' && type !== 'str');
      if (isMissing || (value === '0' && tables.recalculatesOnLoad && type !== 'b')) return this.formulaText();
    }
    return value ? this.valueContent(value, type) : '';
  }

  private valueContent(value: string, type = 'n'): Inline {
    if (type === 's') return shownText(sharedString(this.tables.strings, Number(value)), this.font);
    if (type === 'b') return isOn(value.trim()) ? 'TRUE' : 'FALSE';
    if (type === 'e') return value;
    if (type !== 'n' && type !== 'd') return shownText(unescapeString(value), this.font);
    return shownNumber(this.numberText(value, type), this.font);
  }

  private numberText(value: string, type: 'n' | 'd'): string {
    const format = this.tables.formatOf(this.style);
    if (isShownAsStored(value, format)) return value;
    const number =
      type === 'n' ? Number(value) : format === general ? NaN : serialOfIsoDate(value, this.tables.date1904);
    return Number.isFinite(number) ? format(number) : value;
  }
}
