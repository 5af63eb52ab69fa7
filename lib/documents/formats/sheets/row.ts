const SEPARATOR = '\0';

/** The filled cells of a row. Their texts share one string, which takes a fifth of the memory of one each. */
export interface Row {
  index: number;
  /** Ascending. Rows of the same shape share the array. */
  columns: readonly number[];
  packed: string;
}

export function packRow(index: number, columns: readonly number[], texts: string[]): Row {
  return { index, columns, packed: texts.join(SEPARATOR) };
}

export function packable(text: string): string {
  return text.includes(SEPARATOR) ? text.replaceAll(SEPARATOR, '') : text;
}

export function textsOf(row: Row): string[] {
  return row.packed.split(SEPARATOR);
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
