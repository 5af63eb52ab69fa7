import { markdownTable } from '../markdown/table.js';
import { attribute, childrenNamed, findElement, type Element } from './dom.js';

/** The HTML standard's own ceiling. */
const MAX_COLUMN_SPAN = 1000;

function rowGroups(table: Element): Element[][] {
  return [...childrenNamed(table, 'thead'), ...childrenNamed(table, 'tbody'), ...childrenNamed(table, 'tfoot')].map(
    (group) => childrenNamed(group, 'tr'),
  );
}

const cellsOf = (row: Element): Element[] => childrenNamed(row, 'td', 'th');

function span(cell: Element, name: string): number {
  const value = Number.parseInt(attribute(cell, name) ?? '', 10);
  return value >= 0 ? value : 1;
}

/** A merged value is repeated down the rows it covers, so each row stands alone; covered columns stay blank. */
function layOut(rows: Element[], render: (cell: Element) => string): string[][] {
  const grid = rows.map((): string[] => []);
  rows.forEach((row, top) => {
    let left = 0;
    for (const cell of cellsOf(row)) {
      while (grid[top]![left] !== undefined) left++;
      const text = render(cell);
      const width = Math.min(span(cell, 'colspan') || 1, MAX_COLUMN_SPAN);
      for (const covered of grid.slice(top, top + (span(cell, 'rowspan') || rows.length))) {
        for (let offset = 0; offset < width; offset++) covered[left + offset] ??= offset === 0 ? text : '';
      }
      left += width;
    }
  });
  return grid;
}

/** Mail and older pages use tables to place things; forcing those into one row would bury their structure. */
export function isLayoutTable(table: Element): boolean {
  if (/^(?:presentation|none)$/.test(attribute(table, 'role') ?? '')) return true;
  const rows = rowGroups(table).flat().map(cellsOf);
  const cells = rows.flat();
  if (cells.some(({ tagName }) => tagName === 'th') || childrenNamed(table, 'thead', 'caption').length) return false;
  if (cells.length === 1) return true;
  const holds = (names: RegExp): boolean => findElement(table, ({ tagName }) => names.test(tagName)) !== undefined;
  const wideRows = rows.filter((row) => row.length > 1).length;
  return wideRows < 2 && holds(/^(?:table|h[1-6]|pre|blockquote)$/);
}

/** The text of each cell by row and column, without rows that are blank or blank columns at the right. */
export function tableGrid(table: Element, render: (cell: Element) => string): string[][] {
  const rows = rowGroups(table).flatMap((group) => layOut(group, render));
  return rows
    .map((row) => Array.from(row.slice(0, row.findLastIndex(Boolean) + 1), (cell = '') => cell))
    .filter((row) => row.length);
}

/** Markdown cannot nest tables, so an inner one becomes a line for each row. */
export function writeTable(grid: string[][], isNested: boolean): string {
  return isNested ? grid.map((row) => row.filter(Boolean).join('; ')).join('\n') : markdownTable(grid);
}
