import type { Budget } from '../budget.js';
import { HIDDEN_LABEL } from '../number-format.js';
import { firstWhere, textsOf, usedColumns, type Row } from '../row.js';
import type { Sheet } from '../workbook.js';

type LinkWriter = (text: string, url: string) => string;

export const plainLink: LinkWriter = (text, url) => `${text} (${url})`;

/** Unlike `join`, this copies nothing until the whole text is used, which saves a copy of a large sheet at each level. */
export function concatenate(parts: string[], separator: string): string {
  return parts.reduce((whole, part, at) => (at === 0 ? part : whole + separator + part), '');
}

/** A merged cell longer than this is a sentence, which gains nothing from standing in each of its columns. */
const REPEATED_ACROSS_LENGTH = 60;
const BATCH_LINES = 1000;

interface Span {
  text: string;
  from: number;
  to: number;
  bottom: number;
}

/** Lays rows out as records of equal width, leaving out the columns in which no cell begins. */
export class Grid {
  readonly width: number;
  private readonly columns: number[];
  private readonly positions: Map<number, number>;

  constructor(
    private readonly rows: Row[],
    private readonly sheet: Sheet,
    private readonly link: LinkWriter,
    private readonly budget: Budget,
  ) {
    this.columns = usedColumns(rows);
    this.positions = new Map(this.columns.map((column, position) => [column, position]));
    const hasHiddenRows = rows.some(({ index }) => sheet.hiddenRows.has(index));
    this.width = this.columns.length + (hasHiddenRows ? 1 : 0);
    budget.spend(this.width * rows.length, 0);
  }

  /** Joins as it goes, so that a long table is never held as millions of small strings. */
  write(line: (record: string[], row: Row) => string): string {
    const batches: string[] = [];
    let lines: string[] = [];
    for (const [record, row] of this.records()) {
      lines.push(line(record, row));
      this.budget.spend(0, lines.at(-1)!.length);
      if (lines.length < BATCH_LINES && row !== this.rows.at(-1)) continue;
      batches.push(lines.join('\n'));
      lines = [];
    }
    return concatenate(batches, '\n');
  }

  private *records(): Generator<[string[], Row]> {
    const { sheet, columns } = this;
    const unlabelled = new Set(columns.filter((column) => sheet.hiddenColumns.has(column)));
    let spans: Span[] = [];
    for (const row of this.rows) {
      const record = new Array<string>(this.width).fill('');
      if (spans.length > 0) spans = spans.filter(({ bottom }) => bottom >= row.index);
      const [links, merges] = [sheet.links.inRow(row.index), sheet.merges.inRow(row.index)];
      textsOf(row).forEach((plain, at) => {
        const column = row.columns[at]!;
        const [from, url, merge] = [this.positions.get(column)!, links?.get(column), merges?.get(column)];
        const text = url && url !== plain && url !== `mailto:${plain}` ? this.link(plain, url) : plain;
        record[from] = unlabelled.size > 0 && unlabelled.delete(column) ? `${text} ${HIDDEN_LABEL}` : text;
        if (!merge) return;
        const isBanner = row.columns.length === 1 && from === 0;
        const repeatsAcross = !isBanner && text.length <= REPEATED_ACROSS_LENGTH;
        const to = repeatsAcross ? firstWhere(columns, (other) => other > merge.right) : from + 1;
        spans.push({ text, from, to, bottom: merge.bottom });
      });
      for (const { text, from, to } of spans) for (let at = from; at < to; at++) record[at] ||= text;
      if (sheet.hiddenRows.has(row.index)) record[this.width - 1] = HIDDEN_LABEL;
      yield [record, row];
    }
  }
}
