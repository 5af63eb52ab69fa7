import type { XmlElement } from '../../containers/xml.js';
import { CellMap, MAX_COLUMNS, type Area } from './address.js';
import { Budget } from './budget.js';
import { firstWhere, packable, packRow, textsOf, type Row } from './row.js';

export interface Comment {
  row: number;
  column: number;
  text: string;
  author?: string;
  date?: string;
  isReply?: boolean;
}

/** What floats above the cells. A chart is a DrawingML chart part, whatever format it came from. */
export type Drawing = { text: string } | { markdown: string } | { chart: XmlElement };

export function sharedString(strings: readonly string[], index: number): string {
  const text = strings[index];
  if (text === undefined) throw new Error('a cell refers to text that the workbook does not hold');
  return text;
}

/** Later cells win, as they do when a spreadsheet program loads the file. */
function inReadingOrder(rows: Row[]): Row[] {
  const cellsByRow = new Map<number, Map<number, string>>();
  for (const row of rows) {
    const cells = cellsByRow.get(row.index) ?? new Map<number, string>();
    textsOf(row).forEach((text, position) => cells.set(row.columns[position]!, text));
    cellsByRow.set(row.index, cells);
  }
  return [...cellsByRow]
    .sort(([a], [b]) => a - b)
    .map(([index, cells]) => {
      const columns = [...cells.keys()].sort((a, b) => a - b);
      return packRow(
        index,
        columns,
        columns.map((column) => cells.get(column)!),
      );
    });
}

/** One sheet as it is shown. Only filled cells are kept. */
export class Sheet {
  hidden = false;
  /** By top left cell. */
  readonly merges = new CellMap<Area>();
  readonly links = new CellMap<string>();
  readonly hiddenRows = new Set<number>();
  readonly hiddenColumns = new Set<number>();
  readonly comments: Comment[] = [];
  readonly drawings: Drawing[] = [];
  /** What is printed above and below each page. */
  readonly marginTexts = new Set<string>();

  private finished: Row[] = [];
  private isOrdered = true;
  private openRow = -1;
  private columns: number[] = [];
  private texts: string[] = [];

  constructor(
    readonly name: string,
    private readonly budget: Budget,
  ) {}

  setCell(row: number, column: number, text: string): void {
    if (text.trim() === '') return;
    if (row !== this.openRow || column <= (this.columns.at(-1) ?? -1)) this.finishRow();
    this.openRow = row;
    this.columns.push(column);
    this.texts.push(packable(text));
  }

  /** Copies the row being filled into the `count` rows below it. */
  repeatRow(count: number): void {
    if (this.columns.length === 0) return;
    this.finishRow();
    const row = this.finished.at(-1)!;
    this.budget.spend(count * row.columns.length, count * row.packed.length);
    for (let offset = 1; offset <= count; offset++) this.finished.push({ ...row, index: row.index + offset });
  }

  merge(area: Area | undefined): void {
    if (area) this.merges.set(area.top, area.left, area);
  }

  hideColumns(first: number, last: number): void {
    for (let column = Math.max(first, 0); column <= last && column < MAX_COLUMNS; column++)
      this.hiddenColumns.add(column);
  }

  get rows(): Row[] {
    this.finishRow();
    if (!this.isOrdered) this.finished = inReadingOrder(this.finished);
    this.isOrdered = true;
    return this.finished;
  }

  *cellsIn({ top, left, bottom, right }: Area): Generator<{ row: number; column: number; text: string }> {
    const { rows } = this;
    for (let at = firstWhere(rows, ({ index }) => index >= top); at < rows.length && rows[at]!.index <= bottom; at++) {
      const row = rows[at]!;
      const texts = textsOf(row);
      for (const [position, column] of row.columns.entries()) {
        if (column >= left && column <= right) yield { row: row.index, column, text: texts[position]! };
      }
    }
  }

  private finishRow(): void {
    if (this.columns.length === 0) return;
    const previous = this.finished.at(-1);
    const sameShape =
      previous?.columns.length === this.columns.length &&
      previous.columns.every((column, at) => column === this.columns[at]);
    const row = packRow(this.openRow, sameShape ? previous.columns : this.columns, this.texts);
    this.budget.spend(row.columns.length, row.packed.length);
    if (previous && previous.index >= row.index) this.isOrdered = false;
    this.finished.push(row);
    this.columns = [];
    this.texts = [];
  }
}

/** What every spreadsheet format is read into, so that all are laid out and written alike. */
export class Workbook {
  readonly sheets: Sheet[] = [];
  readonly warnings = new Set<string>();
  private readonly budget = new Budget();

  addSheet(name: string): Sheet {
    const sheet = new Sheet(name, this.budget);
    this.sheets.push(sheet);
    return sheet;
  }

  warnUncalculated(sheet: Sheet): void {
    this.warnings.add(`Some formulas on sheet "${sheet.name}" have no stored result and are shown as formulas.`);
  }

  warnLeftOut(what: string, sheet: Sheet): void {
    this.warnings.add(`${what} on sheet "${sheet.name}" was left out.`);
  }
}
