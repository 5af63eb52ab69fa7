// How firmly a line of a table is tied to the one above it, as part of the same row.
import { widthOf } from '../page.js';
import { runsOn } from './figures.js';
import { entryIn, type TableLine } from './table-lines.js';

/** Against the size of the amounts: the type of a description. */
const SMALLER = 0.95;

/** From the weakest tie to the strongest. */
export const [APART, SAME_BAND, HANGING, WORDING, CLOSE, OVERLAPPING] = [0, 1, 2, 3, 4, 5];

/** In ems. Lines overlap where a cell is centred beside a taller one. */
const OVERLAP = -0.15;
/** In ems: smaller differences between gaps come from rounding and from mixed type sizes. */
export const NOTICEABLE = 0.15;
/** In ems: the lines of one cell are never further apart. */
const WIDEST_LEADING = 0.9;
/** In ems: a shorter line was ended by its author, not by its column. */
const SHORTEST_WRAPPED = 10;

/** What the whole table says about how its lines are set. */
export interface Setting {
  em: number;
  /** In ems: the usual gap between rows, if there are rows to measure, and the least gap between any lines. */
  rowGap: number | undefined;
  tightest: number;
  hasAmount: (line: TableLine) => boolean;
  /** The line has the date or number with which the rows of this table begin. */
  hasKey: (line: TableLine) => boolean;
  isSpanning: (line: TableLine) => boolean;
  /** A bold label alone, in a table whose rows do not all begin with one. */
  isSection: (line: TableLine) => boolean;
  /** The right edge of the first column's text. */
  labelsEnd: number;
  /** Each item's name is bold, and so whatever is not bold describes it. */
  hasBoldNames: boolean;
  hasFigures: boolean;
}

export const gapAbove = (line: TableLine, above: TableLine, em: number): number => (line.top - above.bottom) / em;

/** Whether the words run on in every cell, and in some cell, that both lines fill. */
function wording(line: TableLine, above: TableLine): { all: boolean; some: boolean } {
  const pairs = line.entries.flatMap(({ run, from }) => {
    const upper = entryIn(above, from);
    return upper ? runsOn(upper.run.text, run.text) : [];
  });
  return { all: pairs.length > 0 && pairs.every(Boolean), some: pairs.some(Boolean) };
}

function labelWraps(line: TableLine, above: TableLine, { labelsEnd }: Setting): boolean {
  const [upper, lower] = [entryIn(above, 0)?.run, entryIn(line, 0)?.run];
  if (!upper || !lower || upper.bold !== lower.bold || lower.left < upper.left - 1) return false;
  const firstWord = (widthOf(lower) * (lower.text.split(' ', 1)[0]?.length ?? 0)) / lower.text.length;
  return (
    widthOf(upper) > SHORTEST_WRAPPED * upper.size &&
    upper.right + upper.size + firstWord > labelsEnd &&
    !lower.text.endsWith(':')
  );
}

/** For lines that the spacing does not tell apart. */
function linkByContent(line: TableLine, above: TableLine, setting: Setting): number {
  const { hasAmount, hasKey } = setting;
  const isLabelled = entryIn(line, 0) !== undefined;
  if (wording(line, above).all && !(hasKey(line) && !hasAmount(line))) return WORDING;
  if (!isLabelled)
    return setting.hasFigures || line.entries.length <= above.entries.length || wording(line, above).some
      ? HANGING
      : APART;
  if (hasAmount(line)) return entryIn(above, 0) || hasAmount(above) ? APART : HANGING;
  if (line.entries.length > 1 || hasKey(line) || (line.bold && !above.bold)) return APART;
  const describes = line.size < SMALLER * setting.em || (setting.hasBoldNames && !line.bold);
  return describes || (above.entries.length > 1 && labelWraps(line, above, setting)) ? HANGING : APART;
}

export function linkBetween(above: TableLine, line: TableLine, setting: Setting): number {
  const { em, rowGap, tightest } = setting;
  const gap = gapAbove(line, above, em);
  if (gap < OVERLAP) return OVERLAPPING;
  if (setting.isSpanning(line) || setting.isSpanning(above)) return APART;
  if (setting.isSection(above) && !line.bold && setting.hasAmount(line) && entryIn(line, 0)) return APART;
  if (setting.hasKey(line) && (!setting.hasAmount(line) || setting.hasKey(above))) return APART;
  if (rowGap !== undefined && gap < Math.min(rowGap - NOTICEABLE, WIDEST_LEADING + NOTICEABLE)) {
    const isWhole =
      !setting.hasFigures && entryIn(line, 0) && line.entries.length > 1 && line.entries.length >= above.entries.length;
    return isWhole && !line.bold && !wording(line, above).some ? APART : CLOSE;
  }
  if (gap > WIDEST_LEADING || gap > Math.max(tightest, rowGap ?? tightest) + 2 * NOTICEABLE) return APART;
  const isSpaced = rowGap !== undefined && rowGap > tightest + 2 * NOTICEABLE;
  const link = linkByContent(line, above, setting);
  return isSpaced && entryIn(line, 0) && link < WORDING ? APART : link;
}
