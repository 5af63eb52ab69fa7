import { RIGHT_TO_LEFT } from './layout/bidi.js';
import { characterCount, horizontalOverlap, type Run, verticalOverlap, widthOf } from './layout/page.js';
import { groupBy, share, sum } from './layout/statistics.js';
import { LONE_BULLET, UNREADABLE } from './layout/text.js';

export function unreadableCount(runs: readonly Run[]): number {
  return sum(runs, ({ text }) => (LONE_BULLET.test(text.trim()) ? 0 : (text.match(UNREADABLE)?.length ?? 0)));
}

/** Glyph numbers taken for character codes: letters, signs and capitals in an order no language has. */
function isLetterSoup(text: string): boolean {
  const tokens = text.split(' ').filter((token) => token.length >= 4 && /[A-Za-z\u00c0-\u024f]/.test(token));
  if (tokens.length < 8) return false;
  const isWord = (token: string): boolean =>
    !/[a-z][A-Z].*[a-z][A-Z]|[\p{L}][#$%^*+<>\\|~@[\]{}!?;][\p{L}]|[\u00c0-\u00ff]{4}/u.test(token) &&
    !/^[^A-Za-z\u00c0-\u024f]*$|[b-df-hj-np-tv-xz]{5}/i.test(token) &&
    /[aeiouy\u00c0-\u024f]/i.test(token);
  const letters = text.match(/[A-Za-z]/g)?.length ?? 0;
  const vowels = text.match(/[aeiouy\u00c0-\u024f]/gi)?.length ?? 0;
  const digits = text.match(/\d/g)?.length ?? 0;
  return digits < letters / 3 && share(tokens, isWord) < 0.5 && vowels < 0.27 * letters;
}

/** The runs in fonts that have no usable Unicode map. */
export function garbledRuns(runs: readonly Run[]): Run[] {
  return [...groupBy(runs, (run) => run.font).values()]
    .filter((own) => {
      if (unreadableCount(own) > 0.1 * characterCount(own)) return true;
      return !own[0]?.monospace && isLetterSoup(own.map((run) => run.text).join(' '));
    })
    .flat();
}

/** A lone consonant before a word: how the native reader's mistaking of kerning for a space shows. */
const SPLIT_WORD = /(?:^| )[bcdfghjlmpqrtvw] [a-z]{2}|(?:\b[A-Za-z] ){3}[A-Za-z]\b/;

function overlapsNeighbour(runs: readonly Run[]): boolean {
  return runs.some((run, index) =>
    runs
      .slice(index + 1, index + 4)
      .some((other) => verticalOverlap(run, other) > 0.4 * run.size && horizontalOverlap(run, other) > 0.4 * run.size),
  );
}

/** Cheap signs that the native reader lost or mangled some of a page, so that pdf.js should read it. */
export function isSuspect(runs: readonly Run[]): boolean {
  // Room for far more characters than it holds: some were dropped.
  const isHollow = (run: Run): boolean => run.angle === 0 && widthOf(run) > (1.3 * run.text.length + 1) * run.size;
  return (
    runs.length === 0 ||
    runs.some((run) => RIGHT_TO_LEFT.test(run.text) || SPLIT_WORD.test(run.text) || isHollow(run)) ||
    unreadableCount(runs) > 0 ||
    overlapsNeighbour(runs) ||
    garbledRuns(runs).length > 0
  );
}
