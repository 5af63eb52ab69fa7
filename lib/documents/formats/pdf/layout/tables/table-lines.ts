import type { Cell } from '../blocks.js';
import { textOf } from '../lines.js';
import { boundsOf, type Box, type Run } from '../page.js';
import { gather, groupBy, share } from '../statistics.js';
import { isValue } from './figures.js';

/** A piece of text, and the first and last column that it stands in. */
export interface Entry {
  run: Run;
  from: number;
  to: number;
}

/** A printed line of a table whose columns are known. A row is one or more of these. */
export interface TableLine extends Box {
  entries: Entry[];
  size: number;
  bold: boolean;
  /** A rule or the edge of a band runs above it. */
  isDivided: boolean;
}

export function tableLine(entries: Entry[], isDivided: boolean): TableLine {
  const runs = entries.map(({ run }) => run);
  const { left, top, right, bottom } = boundsOf(runs);
  const size = runs.reduce((largest, run) => Math.max(largest, run.size), 0);
  return { left, top, right, bottom, entries, size, bold: runs.every((run) => run.bold), isDivided };
}

export const entryIn = (line: TableLine | undefined, column: number): Entry | undefined =>
  line?.entries.find(({ from }) => from === column);

export const entriesByColumn = (lines: readonly TableLine[]): Map<number, Entry[]> =>
  groupBy(
    gather(lines, ({ entries }) => entries),
    ({ from }) => from,
  );

/** The columns after the first in which at least half of the entries are figures. Heading lines have no say. */
export function figureColumnsOf(lines: readonly TableLine[]): Set<number> {
  const first = lines.findIndex(({ entries }) => entries.some(({ run, from }) => from > 0 && isValue(run.text)));
  const columns = [...entriesByColumn(first < 0 ? [] : lines.slice(first))];
  return new Set(
    columns
      .filter(([column, entries]) => column > 0 && share(entries, ({ run }) => isValue(run.text)) >= 0.5)
      .map(([column]) => column),
  );
}

export const amountsIn = (line: TableLine, figureColumns: ReadonlySet<number>): Entry[] =>
  line.entries.filter(({ run, from }) => figureColumns.has(from) && isValue(run.text));

/** Where the text of each column lies; text that spans columns has no say. An empty column has an empty box. */
export function extentsOf(lines: readonly TableLine[], width: number): Box[] {
  const columns = entriesByColumn(lines);
  return Array.from({ length: width }, (_, column) =>
    boundsOf((columns.get(column) ?? []).filter(({ to }) => to === column).map(({ run }) => run)),
  );
}

export function cellsOf(row: readonly TableLine[], width: number): Cell[] {
  const columns = entriesByColumn(row);
  return Array.from({ length: width }, (_, column) => textOf(columns.get(column)?.map(({ run }) => run) ?? []));
}
