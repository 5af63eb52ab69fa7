import { flattened } from '../statistics.js';
import { isRightToLeft } from '../bidi.js';
import type { Cell, TableBlock, TableRow } from '../blocks.js';
import { isHorizontal } from '../grids.js';
import type { Line } from '../lines.js';
import {
  boundsOf,
  type Box,
  centreOf,
  heightOf,
  horizontalOverlap,
  type Run,
  verticalOverlap,
  withBox,
} from '../page.js';
import { columnEdges, entriesOf } from './column-edges.js';
import { isFigure } from './figures.js';
import { widenGroupHeadings } from './group-headings.js';
import { areHeadings, headerLength, headerRows } from './header.js';
import { piecesOf } from './pieces.js';
import { rowsOf } from './rows.js';
import { isDivided, type Ruling } from './ruling.js';
import { cellsOf, type Entry, extentsOf, tableLine, type TableLine } from './table-lines.js';
import { withTallLabels } from './tall-labels.js';

/** Lines sorted into columns, before it is known whether they are a table. */
export interface Draft extends Box {
  lines: TableLine[];
  width: number;
  /** How many of the lines are its header. */
  header: number;
  rightToLeft: boolean;
}

/** In lines: a first figure further down than this does not make all that is above it headings. */
const TALLEST_HEADER = 8;
/** The share of a table's height that a rule must run down to part its columns. */
const MOST_OF_THE_HEIGHT = 0.6;

/** A first guess, for use before the columns are known: the lines above the first that has a figure. */
function headingLines(lines: readonly Run[][]): number {
  const figuresIn = (pieces: Run[]): Run[] => pieces.slice(1).filter(({ text }) => isFigure(text));
  const first = lines.findIndex((pieces) => figuresIn(pieces).length > 0);
  if (first < 0 || first > TALLEST_HEADER) return lines[0]?.every(({ bold }) => bold) ? 1 : 0;
  return first + Number(areHeadings(figuresIn(lines[first] ?? [])));
}

/** Numbers anew the columns in which some text starts, from the right if the table is read that way. */
export function renumber(entries: readonly Entry[], rightToLeft: boolean): number {
  if (rightToLeft) for (const entry of entries) [entry.from, entry.to] = [-entry.to, -entry.from];
  const used = [...new Set(entries.map(({ from }) => from))].sort((a, b) => a - b);
  for (const entry of entries) {
    entry.to = used.findLastIndex((column) => column <= entry.to);
    entry.from = used.indexOf(entry.from);
  }
  return used.length;
}

export function draftOf(source: readonly Line[], ruling: Ruling): Draft {
  const bounds = boundsOf(source);
  const pieces = source.map(piecesOf);
  const ruled = ruling.rules
    .filter((rule) => !isHorizontal(rule) && verticalOverlap(rule, bounds) > MOST_OF_THE_HEIGHT * heightOf(bounds))
    .map(centreOf)
    .filter(
      (x) =>
        x > bounds.left &&
        x < bounds.right &&
        pieces.flat().filter(({ left, right }) => left < x && right > x).length < source.length / 4,
    );
  const entries = entriesOf(pieces, columnEdges(pieces, headingLines(pieces), ruled));
  const rightToLeft = isRightToLeft(source);
  const width = renumber(flattened(entries), rightToLeft);
  const lines = entries.flatMap((own, index) => {
    const [above, line] = [source[index - 1], source[index] as Line];
    return own.length > 0 ? tableLine(own, !!above && isDivided(ruling, above, line, bounds)) : [];
  });
  return withBox(bounds, { lines, width, header: width > 1 ? headerLength(lines, width) : 0, rightToLeft });
}

export const rowOf = (lines: readonly TableLine[], cells: Cell[]): TableRow =>
  withBox(boundsOf(lines), { cells, place: undefined });

export function tableOf({ lines, width, header, rightToLeft }: Draft, ruling: Ruling): TableBlock {
  if (!rightToLeft) widenGroupHeadings(lines, header, width, ruling);
  const body = lines.slice(header);
  const columns = extentsOf(lines, width);
  // The label of a total reaches back from the column next to its amount.
  for (const entry of body.flatMap(({ entries }) => (entries.length > 1 ? entries : []))) {
    const [first, last] = [columns[entry.from], columns[entry.to]] as [Box, Box];
    if (entry.from > 0 && horizontalOverlap(entry.run, last) > horizontalOverlap(entry.run, first))
      entry.from = entry.to;
  }
  return {
    kind: 'table',
    ...boundsOf(lines),
    rows: [
      ...headerRows(lines.slice(0, header), width),
      ...withTallLabels(rowsOf(body, false).map((row) => rowOf(row, cellsOf(row, width)))),
    ],
    columns,
  };
}
