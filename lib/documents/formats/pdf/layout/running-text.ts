import { shareLine } from './fragments.js';
import { boundsOf, centreOf, characterCount, middleOf, type Page, type Run } from './page.js';
import { type NonEmpty, share, stretches, sum } from './statistics.js';

type Row = NonEmpty<Run>;

interface Margin {
  /** From the edge inwards. */
  rows: Row[];
  /** For each, the row that follows it. */
  inner: Row[];
}

/** The part of a page's height, at the top and at the bottom, where running text may stand. */
const MARGIN = 0.17;
const MOST_ROWS = 4;
const PAGE_NUMBER =
  /^(?:page|p\.|seite|página)?[\s–—-]*(?:\d{1,3}|[ivx]{1,5})(?:\s*(?:of|\/|von|de|sur)\s*\d+)?[\s–—-]*$/i;

function rowsOf(page: Page): Row[] {
  const runs = page.runs.filter((run) => run.angle === 0).sort((a, b) => middleOf(a) - middleOf(b));
  return stretches(runs, (run, _, [first]) => shareLine(run, first)).map((row) => row.sort((a, b) => a.left - b.left));
}

function marginRows(page: Page): Margin[] {
  const rows = rowsOf(page);
  const inMargin = ([run]: Row): boolean => Math.abs(middleOf(run) / page.height - 0.5) > 0.5 - MARGIN;
  return [rows, rows.toReversed()].map((inwards) => {
    const count = inwards.findIndex((row, index) => index >= MOST_ROWS || !inMargin(row));
    return { rows: count < 0 ? inwards : inwards.slice(0, count), inner: inwards.slice(1, MOST_ROWS + 1) };
  });
}

function phrasesOf(row: Row): Run[] {
  return stretches(row, (run, before) => run.left - before.right < 1.5 * run.size).map((runs) => ({
    ...runs[0],
    ...boundsOf(runs),
    text: runs
      .map((run) => run.text)
      .join('')
      .replace(/\s/g, ''),
  }));
}

/** Equal for text that is the same on two pages, or differs only by a number that counts with the page. */
function keysOf(text: string, page: Page): string[] {
  const counted = [...text.matchAll(/\d+/g)]
    .slice(0, 8)
    .map(
      ({ 0: digits, index }) =>
        `${text.slice(0, index)}\n${Number(digits) - page.number}\n${text.slice(index + digits.length)}`,
    );
  return [text, ...counted];
}

/** A table's repeated header stands over its columns; a page's header does not. */
function linesUp(row: Row, next: Row): boolean {
  const [cells, below] = [phrasesOf(row), phrasesOf(next)];
  const aligned = (a: Run, b: Run): boolean =>
    Math.min(Math.abs(a.left - b.left), Math.abs(a.right - b.right), Math.abs(centreOf(a) - centreOf(b))) < a.size / 2;
  return (
    cells.length > 1 &&
    (cells.length === below.length || cells.length > 3) &&
    (cells.length > 3 || share(cells, (cell) => below.some((other) => aligned(cell, other))) === 1)
  );
}

/** Knows what repeats in the margins of a document: headers, footers, page numbers and watermarks. */
export class RunningText {
  private readonly sightings = new Map<string, Map<number, number>>();
  private readonly enough: number;
  private readonly running: ReadonlyMap<Page, Set<Run>>;

  constructor(
    pages: readonly Page[],
    private readonly bodySize: number,
  ) {
    this.enough = pages.length <= 7 ? 2 : 3;
    const marginsByPage = new Map(pages.map((page) => [page, marginRows(page)]));
    for (const [page, margins] of marginsByPage) {
      const phrases = margins.flatMap(({ rows }) => rows.flatMap(phrasesOf));
      for (const phrase of [...phrases, ...page.runs.filter((run) => run.angle !== 0)]) {
        for (const key of keysOf(phrase.text, page)) {
          const heights = this.sightings.get(key) ?? new Map<number, number>();
          this.sightings.set(key, heights.set(page.number, edgeDistance(phrase, page)));
        }
      }
    }
    const found = new Map([...marginsByPage].map(([page, margins]) => [page, this.find(page, margins)]));
    const characters = sum([...found.values()], (runs) => characterCount([...runs]));
    const isAllThereIs = characters > 0.9 * sum(pages, (page) => characterCount(page.runs));
    this.running = isAllThereIs ? new Map() : found;
  }

  strip(page: Page): Page {
    const running = this.running.get(page);
    return running?.size ? { ...page, runs: page.runs.filter((run) => !running.has(run)) } : page;
  }

  private repeats(phrase: Run, page: Page, enough = this.enough): boolean {
    const distance = edgeDistance(phrase, page);
    return keysOf(phrase.text, page).some((key) => {
      let count = 0;
      for (const other of this.sightings.get(key)?.values() ?? []) {
        if (Math.abs(other - distance) < phrase.size && ++count >= enough) return true;
      }
      return false;
    });
  }

  private find(page: Page, margins: readonly Margin[]): Set<Run> {
    const isWatermark = (run: Run): boolean =>
      run.angle !== 0 &&
      (run.angle % 90 !== 0 || Math.abs(centreOf(run) / page.width - 0.5) > 0.42) &&
      this.repeats(run, page);
    const found = new Set(page.runs.filter(isWatermark));
    for (const { rows, inner } of margins) {
      let pending: Run[] = [];
      for (const [index, row] of rows.entries()) {
        const running = this.runningPart(row, page, index === 0);
        if (running.length === 0) break;
        pending.push(...running);
        const next = inner[index];
        const gap = next ? Math.abs(middleOf(next[0]) - middleOf(row[0])) / row[0].size - 1 : Infinity;
        // Only white space towards the body shows that the rows so far are not part of it.
        if (gap < 0.7 || (next && gap < 2.5 && linesUp(row, next))) continue;
        for (const run of pending) found.add(run);
        pending = [];
      }
    }
    return found;
  }

  private runningPart(row: Row, page: Page, outermost: boolean): Run[] {
    if (
      row.some((run) => run.level) ||
      row.every((run) => run.size > 1.2 * this.bodySize && !PAGE_NUMBER.test(run.text))
    )
      return [];
    if (outermost && PAGE_NUMBER.test(row.map((run) => run.text).join(' '))) return row;
    const phrases = phrasesOf(row);
    // Beside a page number that counts through a long document stands the current chapter's title.
    const isNumbered =
      phrases.length <= 3 &&
      outermost &&
      phrases.some((phrase) => /^\d+$/.test(phrase.text) && this.repeats(phrase, page, 6));
    const repeated = phrases.filter((phrase) => isNumbered || this.repeats(phrase, page));
    if (repeated.length < phrases.length && (!outermost || phrases.length > 3)) return [];
    if (repeated.length > 0) repeated.push(...phrases.filter((phrase) => PAGE_NUMBER.test(phrase.text)));
    return row.filter((run) => repeated.some((phrase) => run.left >= phrase.left && run.right <= phrase.right));
  }
}

/** Negative from the bottom edge, so that footers match on pages of different heights. */
function edgeDistance(run: Run, page: Page): number {
  return middleOf(run) < page.height / 2 ? middleOf(run) : middleOf(run) - page.height;
}
