import { fragmentsOf } from '../fragments.js';
import type { Line } from '../lines.js';
import { boundsOf, type Run, runLike } from '../page.js';
import { gather, type NonEmpty, stretches } from '../statistics.js';
import { BULLET, CAPTION, ENUMERATOR, LONE_BULLET, STARTS_LOWER } from '../text.js';
import { sliceOf, wordsOf } from '../words.js';
import { isFigure, isValue, LONE_CURRENCY, LONE_SUFFIX } from './figures.js';

/** In ems: runs this close are one word in two fonts. */
const WITHIN_A_WORD = 0.1;
/** In ems: wider than the space of any proportional font. */
const PAST_A_SPACE = 0.42;
/** In ems: a sign or mark that stands further from its figure has a column of its own. */
const SUFFIX_REACH = 1.2;
/** In ems. */
const CAPTION_LEADING = 0.4;
const LEADER = /(?: ?[.·_]){4,} ?|…{2,}/;
/** A number that is complete: the next cannot be another group of its digits. */
const WHOLE_NUMBER = /^[-−(]?\p{Sc}?(?:\d{1,3}(?:[,.]\d{3})+|\d*[.,]\d+|\d{1,3}(?:[,.]\d{3})+[.,]\d+)[)%]?$/u;

export const gapInEms = (before: Run, run: Run): number => (run.left - before.right) / run.size;

export const isPastASpace = (before: Run, word: Run): boolean =>
  gapInEms(before, word) > (word.monospace ? 2 * PAST_A_SPACE : PAST_A_SPACE);

function joined(runs: NonEmpty<Run>): Run {
  if (runs.length === 1) return runs[0];
  const main = runs.reduce((a, b) => (b.text.length > a.text.length ? b : a));
  const { left, right } = boundsOf(runs);
  return runLike(main, runs.map(({ text }) => text).join(' '), left, right, runs);
}

/** Cuts a fragment between words wherever `parts` says so. */
export function cut(fragment: Run, parts: (before: Run, word: Run) => boolean): Run[] {
  const groups = stretches(
    wordsOf(fragment),
    (word, before) => gapInEms(before, word) < WITHIN_A_WORD || !parts(before, word),
  );
  return groups.length < 2 ? [fragment] : groups.map((words) => joined(fragmentsOf(words) as NonEmpty<Run>));
}

/** Figures in narrow columns stand no further apart than words do. */
function figuresApart(fragment: Run): Run[] {
  if (!/\d[)%*]* [-−(]?\p{Sc}?\d/u.test(fragment.text) || /\p{L}.*\d \d.*\p{L}/u.test(fragment.text)) return [fragment];
  return cut(fragment, (before, word) => {
    if (!isFigure(before.text) || !isFigure(word.text)) return false;
    const areWhole = WHOLE_NUMBER.test(before.text) && WHOLE_NUMBER.test(word.text) && !word.text.startsWith('(');
    return areWhole || isPastASpace(before, word);
  });
}

/** Accounts set a dollar sign at the left of its column, where it nearly touches the figure of the column before. */
function signsApart(fragment: Run): Run[] {
  return /^\P{L}*[\d)—] [$£¥]\P{L}*$/u.test(fragment.text)
    ? cut(fragment, (before, word) => isValue(before.text) && /^[$£¥]/.test(word.text))
    : [fragment];
}

/** Dots that lead to a page number stay: a table of contents reads better as lines. */
function withoutLeader(fragment: Run, isLast: boolean): Run[] {
  const leader = fragment.text.length > 3 ? LEADER.exec(fragment.text) : null;
  if (!leader) return [fragment];
  const end = leader.index + leader[0].length;
  const after = fragment.text.slice(end);
  if (isLast && !(isFigure(after) && /[.,\p{Sc}]/u.test(after))) return [fragment];
  const sides = [sliceOf(fragment, 0, leader.index), sliceOf(fragment, end, fragment.text.length)];
  return sides.filter(({ text }) => text);
}

export const isMarker = (text: string): boolean =>
  text.length < 7 &&
  !text.includes(' ') &&
  (ENUMERATOR.test(text) || LONE_BULLET.test(text) || (text.length === 1 && BULLET.test(`${text} x`)));

function belongTogether(before: Run, piece: Run, next: Run | undefined): boolean {
  const isNear = gapInEms(before, piece) < SUFFIX_REACH;
  if (before.text.length < 5 && LONE_CURRENCY.test(before.text))
    return /^[-–—]$/.test(piece.text) || (isFigure(piece.text) && (isNear || /\p{Sc}/u.test(before.text)));
  if (!isNear || piece.text.length > 4 || !isFigure(before.text)) return false;
  return (
    LONE_SUFFIX.test(piece.text) ||
    (LONE_CURRENCY.test(piece.text) && !(next && /^[\d(—]/.test(next.text) && !/\p{Sc}/u.test(next.text)))
  );
}

function cutIntoPieces({ fragments }: Line): Run[] {
  const isContents = fragments.length === 2 && /^\d{1,4}$/.test(fragments[1]?.text ?? '');
  const led = gather(fragments, (fragment, index) =>
    withoutLeader(fragment, isContents || index === fragments.length - 1),
  );
  const apart = gather(gather(led, signsApart), figuresApart);
  let index = 0;
  const groups = stretches(apart, (piece, before, group) => {
    const next = apart[++index + 1];
    return group.length === 1 && belongTogether(before, piece, next);
  });
  return groups.map(joined);
}

/** A line's text in pieces that can each be no more than one cell, from left to right. */
export const piecesOf = (line: Line): Run[] => (line.pieces ??= cutIntoPieces(line));

export const isCaption = (line: Line): boolean => CAPTION.test(line.fragments[0].text);

/** A loosely justified caption has gaps like a row's. */
export const continuesCaption = (above: Line | undefined, line: Line): boolean =>
  !!above &&
  isCaption(above) &&
  line.top - above.bottom < CAPTION_LEADING * line.size &&
  Math.abs(line.left - above.left) < 1 &&
  line.fragments.every(({ text }) => STARTS_LOWER.test(text));

/** Whether a line could be a row: a list's number does not count as a cell, nor a page number after its dots. */
export function hasCells(line: Line): boolean {
  if (line.fragments.length === 1 && !/\d\W*$/.test(line.text)) return false;
  const pieces = piecesOf(line);
  if (
    pieces.length < 2 ||
    isCaption(line) ||
    pieces.some(({ text }) => text.includes('....') || text.includes('. . . .'))
  )
    return false;
  return pieces.length > 2 || !isMarker(pieces[0]?.text ?? '') || isFigure(pieces[1]?.text ?? '');
}
