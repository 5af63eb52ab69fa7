import { ServiceError } from '../../errors.js';
import { DOCUMENT_LIMITS } from '../../limits.js';
import { pageList } from '../formats/pdf/layout/page-list.js';
import { stretches } from '../formats/pdf/layout/statistics.js';
import type { Recognition } from './recognition.js';

/** Below this share of sure characters, recognised text comes with a warning. */
const DOUBTFUL = 0.6;
/** A longer list would bury the other warnings. */
const MOST_NAMED_NUMBERS = 40;

const WARNINGS = {
  skipped: (pages: string) => `No text was read from ${pages}: OCR is needed there, and it is switched off.`,
  partlySkipped: (pages: string) => `Any text in the pictures on ${pages} is missing, because OCR is switched off.`,
  empty: (pages: string) => `No text was found on ${pages}.`,
  doubtful: (pages: string) =>
    `OCR is unsure of the text on ${pages}, and some may be missing. If it is in another language, set "language".`,
  unreadLines: (pages: string) =>
    `Some writing on ${pages} could not be read and was left out. If it is in another script, such as Cyrillic or Arabic, set "language" (or OCR_LANGUAGE).`,
  manyPictures: (pages: string) =>
    `Any text in the pictures on ${pages} is missing, because the file has too many. Pass ocr=force, or split it.`,
  recovered: (pages: string) => `The fonts on ${pages} have no usable Unicode map, so the text was read by OCR.`,
  unreadable: (pages: string) =>
    `Some text on ${pages} is unreadable and was left out: its font has no usable Unicode map.`,
  damaged: (pages: string) => `The file is damaged: ${pages} could not be read.`,
};

/** Gathers what went wrong page by page into one warning for each kind. */
export class PageNotes {
  private readonly pages = new Map<keyof typeof WARNINGS, Set<number>>();
  private readonly numbers: { page: number; text: string }[] = [];

  add(kind: keyof typeof WARNINGS, page: number): void {
    this.pages.set(kind, (this.pages.get(kind) ?? new Set<number>()).add(page));
  }

  /** Notes what OCR doubts on a page. Returns whether it doubts the page as a whole. */
  addDoubts({ certainty, hasUnreadLines, doubtfulNumbers }: Recognition, page: number): boolean {
    if (hasUnreadLines) this.add('unreadLines', page);
    else if (certainty < DOUBTFUL) this.add('doubtful', page);
    for (const text of new Set(doubtfulNumbers)) this.numbers.push({ page, text });
    return hasUnreadLines || certainty < DOUBTFUL;
  }

  /** In one order, whichever page was finished first. */
  warnings(): string[] {
    const kinds = (Object.keys(WARNINGS) as (keyof typeof WARNINGS)[]).filter((kind) => this.pages.has(kind));
    return [...kinds.map((kind) => WARNINGS[kind](pageList([...this.pages.get(kind)!]))), ...this.numberWarning()];
  }

  private numberWarning(): string[] {
    if (this.numbers.length === 0) return [];
    const sorted = this.numbers.toSorted((a, b) => a.page - b.page);
    const named = stretches(sorted.slice(0, MOST_NAMED_NUMBERS), (number, before) => number.page === before.page).map(
      (own) => `${own.map(({ text }) => `"${text}"`).join(', ')} on page ${own[0].page}`,
    );
    const rest = sorted.slice(MOST_NAMED_NUMBERS).map(({ page }) => page);
    if (rest.length > 0) named.push(`${rest.length} more on ${pageList([...new Set(rest)])}`);
    return [`OCR is unsure of these numbers, so check them against the original: ${named.join('; ')}.`];
  }
}

export function mustFitOcrLimit(pages: number): void {
  if (pages <= DOCUMENT_LIMITS.ocrPages) return;
  const advice = 'Split the file, or pass ocr=off to read only the text it already holds.';
  throw new ServiceError(
    'limit_exceeded',
    `${pages} pages need OCR; the limit is ${DOCUMENT_LIMITS.ocrPages}. ${advice}`,
  );
}
