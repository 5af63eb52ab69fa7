import type { Inline, Span } from '../../model/index.js';

const SEPARATOR = '\0';

/** The filled cells of a row. Their texts share one string, which takes a fifth of the memory of one each. */
export interface Row {
  index: number;
  /** Ascending. Rows of the same shape share the array. */
  columns: readonly number[];
  packed: string;
  /** The cells that have marks or pictures, by column. `packed` holds their bare text. */
  rich?: ReadonlyMap<number, Span[]>;
}

export function packRow(index: number, columns: readonly number[], texts: string[], rich?: Row['rich']): Row {
  const packed = texts.join(SEPARATOR);
  return rich ? { index, columns, packed, rich } : { index, columns, packed };
}

export function packable(text: string): string {
  return text.includes(SEPARATOR) ? text.replaceAll(SEPARATOR, '') : text;
}

export function textsOf(row: Row): string[] {
  return row.packed.split(SEPARATOR);
}

export function cellsOf(row: Row): Inline[] {
  const { rich, columns } = row;
  return rich ? textsOf(row).map((text, at) => rich.get(columns[at]!) ?? text) : textsOf(row);
}

/** The columns in which any of the rows has a cell, ascending. */
export function usedColumns(rows: readonly Row[]): number[] {
  const used = new Set<number>();
  let previous: Row['columns'] | undefined;
  for (const { columns } of rows) {
    if (columns !== previous) for (const column of columns) used.add(column);
    previous = columns;
  }
  return [...used].sort((a, b) => a - b);
}

/** The position of the first item for which `isPast` holds, in a list where it holds from some point on. */
export function firstWhere<T>(items: readonly T[], isPast: (item: T) => boolean): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isPast(items[middle]!)) high = middle;
    else low = middle + 1;
  }
  return low;
}
