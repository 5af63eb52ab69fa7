import type { XmlElement } from '../../containers/xml.js';
import { isBlank, plainText, type Block, type Inline, type Metadata, type Span } from '../../model/index.js';
import { CellMap, MAX_COLUMNS, type Area } from './address.js';
import { Budget } from './budget.js';
import type { CellText } from './cell-font.js';
import { cellsOf, firstWhere, packable, packRow, type Row } from './row.js';

export interface Comment {
  row: number;
  column: number;
  text: Inline;
  author?: string;
  date?: string;
  isReply?: boolean;
}

/** What floats above the cells. A chart is a DrawingML chart part, whatever format it came from. */
export type Drawing = { blocks: Block[] } | { chart: XmlElement } | { picture: Span; over?: Area };

export function sharedString(strings: readonly CellText[], index: number): CellText {
  const text = strings[index];
  if (text === undefined) throw new Error('a cell refers to text that the workbook does not hold');
  return text;
}

/** Later cells win, as they do when a spreadsheet program loads the file. */
function inReadingOrder(rows: Row[]): Row[] {
  const cellsByRow = new Map<number, Map<number, Inline>>();
  for (const row of rows) {
    const cells = cellsByRow.get(row.index) ?? new Map<number, Inline>();
    cellsOf(row).forEach((text, position) => cells.set(row.columns[position]!, text));
    cellsByRow.set(row.index, cells);
  }
  return [...cellsByRow]
    .sort(([a], [b]) => a - b)
    .map(([index, cells]) => {
      const columns = [...cells.keys()].sort((a, b) => a - b);
      const rich = [...cells].filter((cell): cell is [number, Span[]] => typeof cell[1] !== 'string');
      const texts = columns.map((column) => packable(plainText(cells.get(column)!)));
      return packRow(index, columns, texts, rich.length > 0 ? new Map(rich) : undefined);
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
  private rich: Map<number, Span[]> | undefined;

  constructor(
    readonly name: string,
    private readonly budget: Budget,
  ) {}

  setCell(row: number, column: number, content: Inline): void {
    if (typeof content === 'string' ? content.trim() === '' : isBlank(content)) return;
    if (row !== this.openRow || column <= (this.columns.at(-1) ?? -1)) this.finishRow();
    this.openRow = row;
    this.columns.push(column);
    this.texts.push(packable(plainText(content)));
    if (typeof content !== 'string') (this.rich ??= new Map()).set(column, content);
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

  *cellsIn({ top, left, bottom, right }: Area): Generator<{ row: number; column: number; content: Inline }> {
    const { rows } = this;
    for (let at = firstWhere(rows, ({ index }) => index >= top); at < rows.length && rows[at]!.index <= bottom; at++) {
      const row = rows[at]!;
      const cells = cellsOf(row);
      for (const [position, column] of row.columns.entries()) {
        if (column >= left && column <= right) yield { row: row.index, column, content: cells[position]! };
      }
    }
  }

  private finishRow(): void {
    if (this.columns.length === 0) return;
    const previous = this.finished.at(-1);
    const sameShape =
      previous?.columns.length === this.columns.length &&
      previous.columns.every((column, at) => column === this.columns[at]);
    const row = packRow(this.openRow, sameShape ? previous.columns : this.columns, this.texts, this.rich);
    this.budget.spend(row.columns.length, row.packed.length);
    if (previous && previous.index >= row.index) this.isOrdered = false;
    this.finished.push(row);
    this.columns = [];
    this.texts = [];
    this.rich = undefined;
  }
}

/** What every spreadsheet format is read into, so that all are laid out and written alike. */
export class Workbook {
  readonly sheets: Sheet[] = [];
  readonly warnings = new Set<string>();
  metadata: Metadata = {};
  private readonly budget = new Budget();

  addSheet(name: string): Sheet {
    const sheet = new Sheet(name, this.budget);
    this.sheets.push(sheet);
    return sheet;
  }

  /** The pictures in cells and above them. */
  *pictures(): Generator<Span[]> {
    for (const { rows, drawings } of this.sheets) {
      for (const { rich } of rows) if (rich) yield* rich.values();
      for (const drawing of drawings) if ('picture' in drawing) yield [drawing.picture];
    }
  }

  warnUncalculated(sheet: Sheet): void {
    this.warnings.add(`Some formulas on sheet "${sheet.name}" have no stored result and are shown as formulas.`);
  }

  warnLeftOut(what: string, sheet: Sheet): void {
    this.warnings.add(`${what} on sheet "${sheet.name}" was left out.`);
  }
}
