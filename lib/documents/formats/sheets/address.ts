/** A rectangle of cells, counted from zero, with both ends included. */
export interface Area {
  top: number;
  left: number;
  bottom: number;
  right: number;
}

export const MAX_COLUMNS = 16_384;
export const MAX_ROWS = 1_048_576;

/** The column of an address such as `BC12`. */
export function columnOf(address: string): number {
  let column = 0;
  for (let index = 0; index < address.length; index++) {
    const letter = (address.charCodeAt(index) | 0x20) - 0x60;
    if (letter < 1 || letter > 26) break;
    column = column * 26 + letter;
  }
  return column - 1;
}

export function columnName(column: number): string {
  return (column < 26 ? '' : columnName(Math.floor(column / 26) - 1)) + String.fromCharCode(65 + (column % 26));
}

export function cellName(row: number, column: number): string {
  return `${columnName(column)}${row + 1}`;
}

/** Reads `B2`, `B2:D9` or `$B$2:$D$9`. */
export function parseArea(reference = ''): Area | undefined {
  const match = /^([A-Z]{1,3})(\d{1,7})(?::([A-Z]{1,3})(\d{1,7}))?$/i.exec(reference.replaceAll('$', ''));
  if (!match) return undefined;
  const [, left = '', top, right = left, bottom = top] = match;
  return { top: Number(top) - 1, left: columnOf(left), bottom: Number(bottom) - 1, right: columnOf(right) };
}

/** Something known about a few cells of a sheet. */
export class CellMap<T> {
  private readonly rows = new Map<number, Map<number, T>>();

  set(row: number, column: number, value: T): void {
    this.rows.set(row, (this.rows.get(row) ?? new Map<number, T>()).set(column, value));
  }

  inRow(row: number): ReadonlyMap<number, T> | undefined {
    return this.rows.get(row);
  }
}
