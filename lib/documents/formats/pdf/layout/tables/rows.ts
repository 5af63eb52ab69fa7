import { boundsOf, widthOf } from '../page.js';
import { median, share, stretches } from '../statistics.js';
import { isDate, isFigure, runsOn } from './figures.js';
import { APART, CLOSE, gapAbove, linkBetween, NOTICEABLE, SAME_BAND, type Setting } from './links.js';
import { amountsIn, entriesByColumn, entryIn, extentsOf, figureColumnsOf, type TableLine } from './table-lines.js';

/** Where the usual gap lies among all gaps, from the narrowest: sections and totals stand further apart than rows. */
const USUAL_RANK = 0.4;
/** The share of a table's rows that must have a band of their own for its bands to be taken as its rows. */
const MOSTLY = 0.6;
/** In ems: this much more than the gap between lines is an empty line, or the padding of two cells. */
const ROW_PADDING = 0.45;
/** In a ruled table without figures, it takes this many whole lines in one band to show that they are rows. */
const UNRULED_ROWS = 4;
/** In ems: what stands for the gap between rows in a table of one item. */
const LONE_ROW_GAP = 0.8;
/** A line that wraps fills this share of its column, and a column in which lines wrap is this many ems wide. */
const [FULL_LINE, NARROWEST_WRAPPED] = [0.85, 12];

/** The widest gap between one line with amounts and the next is where their rows part. */
function rowGapOf(
  bands: readonly TableLine[][],
  hasAmount: (line: TableLine) => boolean,
  em: number,
): number | undefined {
  const widest: number[] = [];
  for (const band of bands) {
    let gap: number | undefined;
    band.forEach((line, index) => {
      if (gap !== undefined) gap = Math.max(gap, gapAbove(line, band[index - 1] as TableLine, em));
      if (!hasAmount(line)) return;
      if (gap !== undefined && gap > -NOTICEABLE) widest.push(gap);
      gap = -Infinity;
    });
  }

  return widest.sort((a, b) => a - b)[Math.floor(widest.length * USUAL_RANK)];
}

function settingOf(bands: readonly TableLine[][], figureColumns: ReadonlySet<number>): Setting {
  const lines = bands.flat();
  const anchors = new Set(lines.filter((line) => amountsIn(line, figureColumns).length > 0));
  const hasAmount = (line: TableLine): boolean => anchors.has(line);
  const em = median((anchors.size > 0 ? [...anchors] : lines).map(({ size }) => size));
  const gaps = bands.flatMap((band) =>
    band.slice(1).map((line, index) => gapAbove(line, band[index] as TableLine, em)),
  );
  const tightest = Math.max(
    0,
    gaps.reduce((least, gap) => (gap > -NOTICEABLE ? Math.min(least, gap) : least), Infinity),
  );
  const wider = gaps.filter((gap) => gap > tightest + 1.5 * NOTICEABLE);
  const labels = entriesByColumn(lines).get(0) ?? [];
  const isKey = [isDate, isFigure].find((test) => share(labels, ({ run }) => test(run.text)) > MOSTLY);
  const hasFigures = anchors.size > 0;
  const isBoldLabel = (line: TableLine): boolean => line.bold && line.entries.every(({ from }) => from === 0);
  return {
    em,
    tightest,
    hasAmount,
    hasFigures,
    rowGap: hasFigures
      ? (rowGapOf(bands, hasAmount, em) ??
        (lines.filter(({ entries }) => entries.length > 1).length === 1 ? LONE_ROW_GAP : undefined))
      : wider.length >= Math.max(1, gaps.length / 5)
        ? Math.min(...wider)
        : undefined,
    isSection: (line) =>
      isBoldLabel(line) &&
      share(
        lines.filter((_, index) => anchors.has(lines[index + 1] as TableLine)),
        isBoldLabel,
      ) < 0.5,
    hasKey: (line) => isKey?.(entryIn(line, 0)?.run.text ?? '') ?? false,
    isSpanning: ({ entries: [only, more] }) => !more && !!only && only.to > only.from && figureColumns.has(only.from),
    labelsEnd: boundsOf(labels.filter(({ to }) => to === 0).map(({ run }) => run)).right,
    hasBoldNames: share([...anchors], (line) => entryIn(line, 0)?.run.bold === true) > MOSTLY,
  };
}

/** Where amounts stand level with the last line of their row, a line between two rows belongs to the lower. */
function isBottomAligned(bands: readonly TableLine[][], { hasAmount, hasKey }: Setting): boolean {
  const hangs = (line: TableLine | undefined): boolean => !!line && !hasAmount(line) && !entryIn(line, 0);
  const early =
    bands.flat().filter((line) => hasKey(line) && !hasAmount(line)).length +
    bands.filter((band) => hangs(band[0])).length;
  const late = bands.filter((band) => hangs(band.at(-1))).length;
  // A line that fills its column wraps into the next, which shows on which side of the amounts a cell's other lines are.
  const lines = bands.flat();
  const columns = extentsOf(lines, 1 + Math.max(...entriesByColumn(lines).keys()));
  const wraps = lines.slice(1).flatMap((line, index) => {
    const above = lines[index] as TableLine;
    const [entry] = (hangs(line) ? line : above).entries;
    const [upper, column] = [entry && entryIn(above, entry.from)?.run, entry && columns[entry.from]];
    const isFull =
      upper && column && widthOf(upper) > FULL_LINE * Math.max(widthOf(column), NARROWEST_WRAPPED * upper.size);
    return isFull && !line.isDivided && hangs(line) !== hangs(above) ? hangs(above) : [];
  });
  const upwards = wraps.filter(Boolean).length;
  return early + upwards > late + wraps.length - upwards;
}

/** Whether a cell begins anew on this line in each of the columns that the band fills. */
function startsAfresh(band: readonly TableLine[], index: number, columns: number): boolean {
  const line = band[index] as TableLine;
  if (line.entries.length < columns) return false;
  const isFresh = line.entries.every(
    ({ run, from }) => !runsOn(entryIn(band[index - 1], from)?.run.text ?? '', run.text) && !run.text.startsWith('•'),
  );
  return (
    isFresh &&
    line.entries.length > 1 &&
    !!entryIn(line, 0) &&
    new Set(line.entries.map(({ from }) => from)).size >= columns
  );
}

/** Cuts where there is no tie, and at the weakest tie between two lines whose amounts cannot be of one row. */
function cutBand(
  band: readonly TableLine[],
  links: number[],
  clash: (upper: number, lower: number) => boolean,
  takeFirst: boolean,
): TableLine[][] {
  let start = 0;
  for (let lower = 1; lower < band.length; lower++) {
    if (links[lower] === APART) start = lower;
    for (let upper = lower - 1; upper >= start; upper--) {
      if (!clash(upper, lower)) continue;
      const between = links.slice(upper + 1, lower + 1);
      const weakest = Math.min(...between);
      start = upper + 1 + (takeFirst ? between.indexOf(weakest) : between.lastIndexOf(weakest));
      links[start] = APART;
    }
  }
  let index = 0;
  return stretches(band, () => links[++index] !== APART);
}

/** Groups the lines under a table's header into rows. `isLattice` says that rules are drawn around its cells. */
export function rowsOf(lines: readonly TableLine[], isLattice: boolean): TableLine[][] {
  const bands = stretches(lines, (line) => !line.isDivided);
  if (bands.length === lines.length) return bands;
  const figureColumns = figureColumnsOf(lines);
  const setting = settingOf(bands, figureColumns);
  const { hasAmount, em, tightest } = setting;
  const anchors = lines.filter(hasAmount).length;
  const alone = bands.filter((band) => band.filter(hasAmount).length === 1).length;
  const bandsAreRows =
    anchors > 0 ? bands.length > 1 && alone >= MOSTLY * anchors : bands.length >= Math.max(3, lines.length / 5);
  const firstAnchor = lines.find(hasAmount);
  const takeFirst = isBottomAligned(bands, setting);

  return bands.flatMap((band) => {
    if (band.length === 1) return [band];
    const amounts = band.map((line) => amountsIn(line, figureColumns));
    const labelled = band.filter((line) => hasAmount(line) && line.entries.length > 1).length;
    const columns = entriesByColumn(band).size;
    const isList =
      bands.length <= 2 && band.filter((_, index) => startsAfresh(band, index, columns)).length >= UNRULED_ROWS;
    const isRow = (bandsAreRows || isLattice) && !isList && labelled <= (bandsAreRows ? 2 : 1);
    const links = band.map((line, index) => {
      const above = band[index - 1];
      if (!above) return APART;
      const link = linkBetween(above, line, setting);
      // Lines before the first amounts are the end of a row from the page before, unless amounts stand last in their rows.
      const isLeftOver =
        !takeFirst &&
        !isRow &&
        link < CLOSE &&
        line === firstAnchor &&
        !band.slice(0, index).some((upper) => entryIn(upper, 0));
      if (isLeftOver) return APART;
      const gap = gapAbove(line, above, em);
      if (
        isRow &&
        gap > tightest + ROW_PADDING &&
        startsAfresh(band, index, columns) &&
        band.slice(0, index).some((upper) => entryIn(upper, 0))
      )
        return APART;
      const tie = isRow && !(setting.isSpanning(line) && !isLattice) ? Math.max(link, SAME_BAND) : link;
      // Of two ties of one kind, that across the narrower gap is the stronger.
      return tie === APART ? tie : tie + Math.max(0, 0.5 - (NOTICEABLE * Math.round(gap / NOTICEABLE)) / 4);
    });
    const clash = (upper: number, lower: number): boolean => {
      const [first = [], second = []] = [amounts[upper], amounts[lower]];
      // A label cannot skip a line and go on, so two labels with a bare line between them are two rows.
      const isLabelled = (line: TableLine | undefined): boolean =>
        !!entryIn(line, 0) && (line?.entries.length ?? 0) > 1;
      if (
        !isRow &&
        isLabelled(band[upper]) &&
        isLabelled(band[lower]) &&
        links.slice(upper + 1, lower + 1).some((link) => link < CLOSE) &&
        band.slice(upper, lower).some((line) => !entryIn(line, 0))
      )
        return true;
      if (first.length === 0 || second.length === 0) return false;
      const isRemark =
        second.every(({ run }) => run.text.startsWith('(')) && !first.some(({ run }) => run.text.startsWith('('));
      if (isRow && isLattice && (labelled < 2 || (isRemark && !entryIn(band[lower], 0)))) return false;
      if (second.some(({ from }) => first.some((other) => other.from === from))) return true;
      return !isRow && Math.min(...links.slice(upper + 1, lower + 1)) < CLOSE;
    };
    return cutBand(band, links, clash, takeFirst);
  });
}
