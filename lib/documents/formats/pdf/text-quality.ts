import { characterCount, type Run } from './layout/page.js';
import { groupBy, share, sum } from './layout/statistics.js';
import { UNREADABLE } from './layout/text.js';

/** Enough characters to tell language from gibberish. */
const SAMPLE_LENGTH = 600;

export function unreadableCount(runs: readonly Run[]): number {
  return sum(runs, ({ text }) => text.match(UNREADABLE)?.length ?? 0);
}

/** Glyph numbers taken for character codes: in every language that uses them, a few letters make up half the text. */
function isLetterSoup(text: string): boolean {
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  const letters = text.replace(/[^A-Za-z]+/g, '').length;
  if (letters < 50 || count(/\S*[A-Za-z]\S{3}/g) < 8 || count(/[\d\u0370-\u1dff\u2e80-\ud7ff]/g) > letters / 2)
    return false;
  const isCluttered = count(/[A-Za-z][#$%^*+<>|~@!?;"][A-Za-z]/g) > 0.08 * letters;
  return isCluttered || text.replace(/[^aeinost\u00c0-\u024f\u1ea0-\u1ef9]+/gi, '').length < 0.33 * letters;
}

/** Whether OCR found the words that were thought to be gibberish: then they were codes or initials, and exact. */
export function confirms(recognised: readonly Run[], doubted: readonly Run[]): boolean {
  const wordsOf = (runs: readonly Run[]): string[] => runs.flatMap((run) => run.text.match(/\S{3,}/g) ?? []);
  const seen = new Set(wordsOf(recognised));
  return share(wordsOf(doubted), (word) => seen.has(word)) > 0.5;
}

/** The runs in fonts that have no usable Unicode map. */
export function garbledRuns(runs: readonly Run[]): Run[] {
  return [...groupBy(runs, (run) => run.font).values()]
    .filter((own) => {
      // Words in another alphabet show that the font has a map, if one with holes in it.
      const isMapped = (): boolean =>
        own.some((run) => /[\u0370-\ud7ff]{2}/.test(run.text) && /\p{Lo}/u.test(run.text));
      const unreadable = unreadableCount(own) / characterCount(own);
      if (unreadable > 0.5 || (unreadable > 0.1 && !isMapped())) return true;
      return (
        !own[0]?.monospace &&
        isLetterSoup(
          own
            .map((run) => run.text)
            .join(' ')
            .slice(0, SAMPLE_LENGTH),
        )
      );
    })
    .flat();
}
