import { isRightToLeft } from '../bidi.js';
import type { TableBlock, TableRow } from '../blocks.js';
import { shareLine } from '../fragments.js';
import { type Grid, gridsOf } from '../grids.js';
import { textOf } from '../lines.js';
import { boundsOf, holdsCentreOf, middleOf, type Run, withBox } from '../page.js';
import { gather, groupBy, share, stretches } from '../statistics.js';
import { isNumeric, wordCount } from '../text.js';
import { renumber, rowOf } from './draft.js';
import { isFigure } from './figures.js';
import { edgesOf, entriesOfCell, type RuledCell, ruledCellsOf, withLabelsApart } from './grid-cells.js';
import { sectionsOf, withoutTitle } from './grid-sections.js';
import { isOnlyHeader, withSurroundings } from './grid-surroundings.js';
import { areHeadings, headerRows } from './header.js';
import { gapInEms, isMarker } from './pieces.js';
import { rowsOf } from './rows.js';
import { isDivided, type Ruling } from './ruling.js';
import { cellsOf, type Entry, extentsOf, tableLine, type TableLine } from './table-lines.js';
import { isPlotted } from './verdict.js';

/** More lines of text than this in one cell means a frame around a page's columns. */
const LONGEST_CELL = 30;
/** The share of its cells that a grid fills at least, unless it is a drawing. */
const LEAST_FILLED = 0.2;
/** In ems: a gap in a line that is this wide parts columns that the grid does not have. */
const INNER_GAP = 1.5;
/** The share of lines that may have such a gap. */
const MOST_PARTED = 0.3;
/** In rows of the grid. */
const TALLEST_HEADER = 4;

type PlacedCell = Pick<RuledCell, 'rows'> & { entries: Entry[] };

function linesOfBand(entries: readonly Entry[], { bounds }: Grid, ruling: Ruling): TableLine[] {
  const sorted = entries.toSorted((a, b) => middleOf(a.run) - middleOf(b.run));
  return stretches(sorted, ({ run }, _, [first]) => shareLine(run, first.run)).map((own, index, all) =>
    tableLine(
      own.sort((a, b) => a.from - b.from || a.run.left - b.run.left),
      index === 0 || isDivided(ruling, (all[index - 1] ?? own)[0].run, own[0].run, bounds),
    ),
  );
}

const hasInnerGap = ({ entries }: TableLine): boolean =>
  entries.some(({ run, from }, index) => {
    const before = entries[index - 1];
    return before?.from === from && !isMarker(before.run.text) && gapInEms(before.run, run) > INNER_GAP;
  });

/** The first row of the grid that is not header: the one after the last that has a group heading, or else the second. */
function bodyStart(cells: readonly RuledCell[]): number {
  const byRow = [...groupBy(cells, ({ rows }) => rows[0])].sort(([a], [b]) => a - b);
  const figuresIn = (own: RuledCell[]): Run[] =>
    own.flatMap(({ lines }) => lines.flatMap(({ fragments }) => fragments)).filter(({ text }) => isFigure(text));
  let count = 0;
  for (const [, own] of byRow.slice(0, TALLEST_HEADER)) {
    const figures = figuresIn(
      own.filter(({ lines, columns }) => columns[0] === columns[1] && lines.every(({ text }) => wordCount(text) === 0)),
    );
    if (!areHeadings(figures)) break;
    count++;
    if (!own.some(({ columns }) => columns[1] > columns[0])) break;
  }
  return byRow[count]?.[0] ?? byRow[1]?.[0] ?? 0;
}

/** A cell that is merged downwards goes in the first of the rows beside it, and covers the others. */
function addTallCell(
  { rows: [first, last], entries }: PlacedCell,
  rows: ReadonlyMap<number, TableRow[]>,
  isHeader: boolean,
): void {
  const beside = [...rows].flatMap(([band, own]) => (band >= first && band <= last ? own : []));
  const { from = 0, to = 0 } = entries[0] ?? {};
  // A figure that is level with the first row is that row's alone. Repeated, it would be counted twice.
  const isFirstRows =
    from > 0 && entries.every(({ run }) => isFigure(run.text) && middleOf(run) < (beside[0]?.bottom ?? 0));
  beside.slice(0, isFirstRows ? 1 : undefined).forEach(({ cells }, index) => {
    const text = index === 0 ? textOf(entries.map(({ run }) => run)) : undefined;
    if (text !== undefined)
      cells[from] = typeof cells[from] === 'string' && cells[from] ? `${cells[from]}\n${text}` : text;
    else cells[from] ||= { mergedWith: 'above' };
    for (let column = from + 1; isHeader && column <= to; column++) cells[column] ||= { mergedWith: 'left' };
  });
}

function tableOf(grid: Grid, runs: readonly Run[], ruling: Ruling): TableBlock | undefined {
  const ruled = ruledCellsOf(grid, runs);
  // Blank rows are left for more items, and a full row of headings shows a table however empty it is.
  const written = grid.cells.filter((_, row) => ruled.some(({ rows }) => rows[0] === row));
  const filled = ruled.length / new Set(written.flat()).size;
  const isHeaded =
    ruled.filter(({ rows }) => grid.cells[rows[0]] === written[0]).length === new Set(written[0]).size &&
    grid.xs.length > 2;
  const isFrame =
    ruled.some(({ lines }) => lines.length > LONGEST_CELL) &&
    !ruled.some(({ lines }) => lines.filter(({ text }) => isNumeric(text)).length > 2);
  if (
    ruled.length < 3 ||
    (filled < LEAST_FILLED && !isHeaded) ||
    isFrame ||
    isPlotted(grid.bounds, ruled.length / new Set(grid.cells.flat()).size, ruling)
  )
    return undefined;

  const apart = withLabelsApart(ruled, grid);
  const [edges, start] = [edgesOf(apart, grid), bodyStart(apart)];
  const cells = apart.map((cell) => ({
    rows: cell.rows,
    entries: entriesOfCell(cell, edges, grid, cell.rows[0] >= start),
  }));
  const width = renumber(
    gather(cells, ({ entries }) => entries),
    isRightToLeft(runs),
  );
  const starts = [...new Set(cells.map(({ rows }) => rows[0]))].sort((a, b) => a - b);
  const isTall = ({ rows, entries }: PlacedCell): boolean =>
    starts.some((band) => band > rows[0] && band <= rows[1]) && entries.every(({ from }) => from === entries[0]?.from);
  const plain = groupBy(
    cells.filter((cell) => !isTall(cell)),
    ({ rows }) => rows[0],
  );
  const bands = new Map(
    starts.map((band) => [band, linesOfBand(plain.get(band)?.flatMap(({ entries }) => entries) ?? [], grid, ruling)]),
  );
  const lines = [...bands.values()].flat();
  if (width < 2 || share(lines, hasInnerGap) > MOST_PARTED) return undefined;

  const body = [...bands].flatMap(([band, own]) => (band >= start ? own : []));
  const rowByFirstLine = new Map(rowsOf(body, true).map((row) => [row[0], row]));
  const rows = new Map<number, TableRow[]>();
  for (const [band, own] of bands) {
    const found =
      band < start
        ? headerRows(own, width)
        : own.flatMap((line) => {
            const row = rowByFirstLine.get(line);
            return row ? rowOf(row, cellsOf(row, width)) : [];
          });
    rows.set(band, found.length > 0 ? found : [withBox(grid.bounds, { cells: cellsOf([], width) })]);
  }
  for (const cell of cells.filter(isTall)) addTallCell(cell, rows, cell.rows[0] < start);
  const all = [...rows.values()].flat();
  return all.length < 2
    ? undefined
    : { kind: 'table', ...boundsOf([grid.bounds]), rows: all, columns: extentsOf(lines, width) };
}

/** Takes the tables whose cells are drawn out of a page's runs. */
export function ruledTables(runs: Run[], ruling: Ruling): { tables: TableBlock[]; rest: Run[] } {
  const tables: TableBlock[] = [];
  let rest = runs;
  const grids = gridsOf(ruling.rules)
    .flatMap(sectionsOf)
    .filter(({ bounds }) => runs.some((run) => holdsCentreOf(bounds, run)));
  for (const [index, drawn] of grids.entries()) {
    const others = grids
      .slice(index + 1)
      .filter(({ bounds, ys }) => ys.length > 1 && !holdsCentreOf(bounds, drawn.bounds));
    const free = rest.filter(
      (run) => holdsCentreOf(drawn.bounds, run) || !others.some(({ bounds }) => holdsCentreOf(bounds, run)),
    );
    if (isOnlyHeader(drawn, free)) continue;
    const grid = withSurroundings(withoutTitle(drawn, free), free);
    const table = tableOf(
      grid,
      rest.filter((run) => holdsCentreOf(grid.bounds, run)),
      ruling,
    );
    if (!table) continue;
    tables.push(table);
    rest = rest.filter((run) => !holdsCentreOf(grid.bounds, run));
  }
  return { tables, rest };
}
