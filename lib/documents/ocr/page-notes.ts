import { ServiceError } from '../../errors.js';
import { DOCUMENT_LIMITS } from '../../limits.js';
import { lastOf, stretches } from '../formats/pdf/layout/statistics.js';

/** Below this share of sure characters, recognised text comes with a warning. */
export const DOUBTFUL = 0.6;

const WARNINGS = {
  skipped: (pages: string) => `No text was read from ${pages}: OCR is needed there, and it is switched off.`,
  partlySkipped: (pages: string) => `Any text in the pictures on ${pages} is missing, because OCR is switched off.`,
  empty: (pages: string) => `No text was found on ${pages}.`,
  doubtful: (pages: string) =>
    `OCR is unsure of the text on ${pages}, and some may be missing. If it is in another language, set "language".`,
  recovered: (pages: string) => `The fonts on ${pages} have no usable Unicode map, so the text was read by OCR.`,
  unreadable: (pages: string) =>
    `Some text on ${pages} is unreadable and was left out: its font has no usable Unicode map.`,
  damaged: (pages: string) => `The file is damaged: ${pages} could not be read.`,
};

function pageList(numbers: readonly number[]): string {
  const ranges = stretches(
    numbers.toSorted((a, b) => a - b),
    (number, previous) => number === previous + 1,
  );
  const list = ranges.map((range) => (range.length > 2 ? `${range[0]}-${lastOf(range)}` : range.join(', ')));
  return `${numbers.length > 1 ? 'pages' : 'page'} ${list.join(', ')}`;
}

/** Gathers what went wrong page by page into one warning for each kind. */
export class PageNotes {
  private readonly pages = new Map<keyof typeof WARNINGS, Set<number>>();

  add(kind: keyof typeof WARNINGS, page: number): void {
    this.pages.set(kind, (this.pages.get(kind) ?? new Set<number>()).add(page));
  }

  warnings(): string[] {
    return [...this.pages].map(([kind, pages]) => WARNINGS[kind](pageList([...pages])));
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
