import { edgeDistance, type Margin, PAGE_NUMBER, PHRASE_GAP, type Row } from './margins.js';
import { boundsOf, centreOf, characterCount, middleOf, type Page, type Run, runLike, WIDEST_SPACE } from './page.js';
import { share, stretches, sum } from './statistics.js';

/** The share of a document's text above which what repeats is its content, as on tickets. */
const NEARLY_ALL = 0.9;
/** Of the page's width: where turned text is a stamp and not part of a figure. */
const SIDE_MARGIN = 0.08;
/** Against the body's size: type that may be a title. */
const PROMINENT = 1.2;
/** In pages. In a longer document, text can stand in the same place twice by chance. */
const SHORT_DOCUMENT = 7;
/** The share of the pages on which large type must stand to be a letterhead, and not the title of a few slides. */
const MOST_PAGES = 0.75;
/** In ems: the least white space between running text and the body, and the most between a table and its header. */
const [SET_OFF, UNDER_HEADER] = [0.7, 4];
/** In ems: a header of only a few cells must be closer to its table than that. */
const CLOSE_UNDER = 2.7;
/** A number that counts with this many pages is surely the page number. */
const LONG_COUNT = 6;
/** Left, middle and right. */
const MOST_PHRASES = 3;

function phrasesOf(row: Row, gap = PHRASE_GAP): Run[] {
  return stretches(row, (run, before) => run.left - before.right < gap * run.size).map((runs) =>
    runLike(
      runs[0],
      runs
        .map((run) => run.text)
        .join('')
        .replace(/\s/g, ''),
      runs[0].left,
      boundsOf(runs).right,
    ),
  );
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
export function linesUp(row: Row, next: Row): boolean {
  const [cells, below] = [phrasesOf(row), phrasesOf(next)];
  const aligned = (a: Run, b: Run): boolean =>
    Math.min(Math.abs(a.left - b.left), Math.abs(a.right - b.right), Math.abs(centreOf(a) - centreOf(b))) < a.size / 2;
  const hasCells = (own: Row): boolean =>
    phrasesOf(own, WIDEST_SPACE / 2).length > 2 && phrasesOf(own, WIDEST_SPACE).length > 1;
  if (hasCells(row) && hasCells(next)) return true;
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
    private readonly marginsByPage: ReadonlyMap<Page, Margin[]>,
    private readonly bodySize: number,
  ) {
    const pages = [...marginsByPage.keys()];
    this.enough = pages.length <= SHORT_DOCUMENT ? 2 : 3;
    for (const [page, margins] of marginsByPage) {
      const phrases = margins.flatMap(({ rows }) => rows.flatMap((row) => phrasesOf(row)));
      for (const phrase of [...phrases, ...page.runs.filter((run) => run.angle !== 0)]) {
        for (const key of keysOf(phrase.text, page)) {
          const heights = this.sightings.get(key) ?? new Map<number, number>();
          this.sightings.set(key, heights.set(page.number, edgeDistance(phrase, page)));
        }
      }
    }
    const found = new Map([...marginsByPage].map(([page, margins]) => [page, this.find(page, margins)]));
    const characters = sum([...found.values()], (runs) => characterCount([...runs]));
    const isAllThereIs = characters > NEARLY_ALL * sum(pages, (page) => characterCount(page.runs));
    this.running = isAllThereIs ? new Map() : found;
  }

  on(page: Page): Iterable<Run> {
    return this.running.get(page) ?? [];
  }

  /** Whether the text stands on one page only, as a number that counts with the page does. */
  counts(text: string): boolean {
    return this.marginsByPage.size > 1 && (this.sightings.get(text)?.size ?? 0) <= 1;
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
      (run.angle % 90 !== 0 || Math.abs(centreOf(run) / page.width - 0.5) > 0.5 - SIDE_MARGIN) &&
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
        const isOverCells = gap < UNDER_HEADER && inner.slice(index, index + 3).some((below) => linesUp(row, below));
        if (gap < SET_OFF || (isOverCells && (gap < CLOSE_UNDER || phrasesOf(row).length > MOST_PHRASES))) continue;
        for (const run of pending) found.add(run);
        pending = [];
      }
    }
    return found;
  }

  private runningPart(row: Row, page: Page, outermost: boolean): Run[] {
    const isProminent =
      row.some((run) => run.level) ||
      row.every((run) => run.size > PROMINENT * this.bodySize && !PAGE_NUMBER.test(run.text));
    if (isProminent) {
      const enough = Math.max(2, MOST_PAGES * this.marginsByPage.size);
      return phrasesOf(row).every(
        ({ text }) => (this.sightings.get(text)?.size ?? 0) >= enough || PAGE_NUMBER.test(text),
      ) && !PAGE_NUMBER.test(row[0].text)
        ? row
        : [];
    }
    if (outermost && PAGE_NUMBER.test(row.map((run) => run.text).join(' '))) return row;
    const phrases = phrasesOf(row);
    // Beside a page number that counts through a long document stands the current chapter's title.
    const isNumbered =
      phrases.length <= MOST_PHRASES &&
      outermost &&
      phrases.some((phrase) => /^\d+$/.test(phrase.text) && this.repeats(phrase, page, LONG_COUNT));
    const repeated = phrases.filter((phrase) => isNumbered || this.repeats(phrase, page));
    if (repeated.length < phrases.length && (!outermost || phrases.length > MOST_PHRASES)) return [];
    if (repeated.length > 0) repeated.push(...phrases.filter((phrase) => PAGE_NUMBER.test(phrase.text)));
    return row.filter((run) => repeated.some((phrase) => run.left >= phrase.left && run.right <= phrase.right));
  }
}
