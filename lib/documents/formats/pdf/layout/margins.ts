import { shareLine } from './fragments.js';
import { middleOf, type Page, type Run } from './page.js';
import { type NonEmpty, stretches } from './statistics.js';

export type Row = NonEmpty<Run>;

export interface Margin {
  /** From the edge inwards. */
  rows: Row[];
  /** For each, the row that follows it. */
  inner: Row[];
}

/** The part of a page's height, at the top and at the bottom, where running text may stand. */
const MARGIN = 0.17;
/** A letterhead with its address is no taller. */
const MOST_ROWS = 6;
/** In ems: a wider gap parts the left, middle and right of a header. */
export const PHRASE_GAP = 1.5;
export const PAGE_NUMBER =
  /^(?:page|p\.|seite|página)?[\s–—-]*(?:\d{1,3}|[ivx]{1,5})(?:\s*(?:of|\/|von|de|sur)\s*\d+)?[\s–—-]*$/i;

function rowsOf(page: Page): Row[] {
  const runs = page.runs.filter((run) => run.angle === 0).sort((a, b) => middleOf(a) - middleOf(b));
  return stretches(runs, (run, _, [first]) => shareLine(run, first)).map((row) => row.sort((a, b) => a.left - b.left));
}

/** The rows at the top of the page, and those at the bottom. */
export function marginsOf(page: Page): Margin[] {
  const rows = rowsOf(page);
  const inMargin = ([run]: Row): boolean => Math.abs(middleOf(run) / page.height - 0.5) > 0.5 - MARGIN;
  return [rows, rows.toReversed()].map((inwards) => {
    const count = inwards.findIndex((row, index) => index >= MOST_ROWS || !inMargin(row));
    return { rows: count < 0 ? inwards : inwards.slice(0, count), inner: inwards.slice(1, MOST_ROWS + 3) };
  });
}

/** Negative from the bottom edge, so that footers match on pages of different heights. */
export function edgeDistance(run: Run, page: Page): number {
  return middleOf(run) < page.height / 2 ? middleOf(run) : middleOf(run) - page.height;
}
