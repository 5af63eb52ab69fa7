import { type Box, centreOf, heightOf, widthOf } from '../../formats/pdf/layout/page.js';
import { lastOf, type NonEmpty, share, stretches } from '../../formats/pdf/layout/statistics.js';
import { type Character, signsOf } from './characters.js';
import { BASELINE, CAPITAL, type Strip } from './fit-strip.js';
import { accentsOf, glyphsOf } from './ink.js';
import { startsOfWords } from './spaces.js';
import { spell } from './spelling.js';

export interface Word {
  text: string;
  /** In the strip's pixels. */
  left: number;
  right: number;
  /** That of its least certain letter or digit, from 0 to 1. */
  confidence: number;
  /** How many of its glyphs gave no character, as those that the network's alphabet lacks do. */
  unread: number;
  /** How many marks stand above its letters, beyond the dots of i and j. */
  accents: number;
  /** It has a point or a comma between digits that may not be there at all. */
  isGuess?: boolean;
  /** It has a point or a comma that may be the other. */
  hasDoubtfulMark?: boolean;
  /** Its reading is final. */
  isSettled?: boolean;
}

export interface Line {
  strip: Strip;
  words: Word[];
}

/** From this confidence on, a reading is seldom wrong. */
export const SURE = 0.9;
export const HAN = /\p{Script=Han}/u;

/** The chance of a point between two digits is far lower than this where there is none. */
const FAINT_POINT = 0.05;

/** Thermal print often loses the point of an amount. It is put back where the network or the ink shows a trace of it. */
function withFaintPoints(characters: readonly Character[], glyphs: readonly Box[]): Character[] {
  const text = signsOf(characters);
  return characters.flatMap((character, index) => {
    const before = characters[index - 1];
    if (!before || !/^\d\d\d(?![\d.,:/-])/.test(text.slice(index - 1, index + 3))) return [character];
    const pitch = Math.max(
      characters[index + 1]!.x - character.x,
      /\d/.test(text[index - 2] ?? '') ? before.x - characters[index - 2]!.x : 0,
    );
    const isDot = (glyph: Box): boolean =>
      glyph.left > before.x && glyph.right < character.x && glyph.top > BASELINE - 0.3 * CAPITAL;
    // A point has room of its own, however faint it is.
    const hasRoom = glyphs
      .filter((glyph) => !isDot(glyph))
      .some(
        (glyph, at, all) =>
          glyph.right > before.x && glyph.right < character.x && (all[at + 1]?.left ?? 0) - glyph.right > 0.3 * CAPITAL,
      );
    const isTraced = character.pointBefore > Math.max(FAINT_POINT, character.spaceBefore / 4) || glyphs.some(isDot);
    if (!isTraced || !hasRoom || character.x - before.x < 1.3 * pitch) return [character];
    const point = { ...character, text: '.', x: (before.x + character.x) / 2, spaceBefore: 0, isGuess: true };
    return [point, { ...character, spaceBefore: 0 }];
  });
}

/** Adds an empty character for each glyph that was passed over. */
function withUnread(characters: readonly Character[], glyphs: readonly Box[]): Character[] {
  const unread = glyphs.flatMap((glyph) => {
    if (characters.some(({ x }) => x > glyph.left - 6 && x < glyph.right + 6)) return [];
    if (heightOf(glyph) < 0.6 * CAPITAL || widthOf(glyph) < 0.4 * CAPITAL) return [];
    const spaceBefore = Math.max(0.02, characters.find(({ x }) => x > glyph.left)?.spaceBefore ?? 0);
    return [{ text: '', x: centreOf(glyph), confidence: 1, spaceBefore, pointBefore: 0 }];
  });
  return [...characters, ...unread].sort((a, b) => a.x - b.x);
}

/** The marks above a word's letters, beyond the dots of i and j. */
function accentCount(characters: readonly Character[], marks: readonly Box[]): number {
  const text = characters.map((character) => character.text).join('');
  if (!/^\P{L}*[\p{L}'’-]+[^\p{L}\d]*$/u.test(text) || /\d/.test(text)) return 0;
  const isOverLetter = (mark: Box): boolean =>
    characters.some(({ text, x }) => /[aceijnosuzà-ɏ]/i.test(text) && Math.abs(x - centreOf(mark)) < CAPITAL / 2);
  const count = marks.filter(isOverLetter).length - (text.normalize('NFD').match(/[ij]/g)?.length ?? 0);
  return Math.max(count, /[à-ɏ]/i.test(text) ? 1 : 0);
}

function wordOf(characters: NonEmpty<Character>, left: number, right: number, marks: readonly Box[]): Word {
  const telling = characters.filter((character) => /[\p{L}\d]/u.test(character.text));
  return {
    text: spell(characters),
    left,
    right,
    confidence: Math.min(...(telling.length > 0 ? telling : characters).map(({ confidence }) => confidence)),
    unread: characters.filter((character) => !character.text).length,
    isGuess: characters.some(
      ({ isGuess }, index) => isGuess && /^\d.\d$/.test(signsOf(characters.slice(Math.max(0, index - 1), index + 2))),
    ),
    hasDoubtfulMark: characters.some(
      ({ text, confidence, isGuess }) => /[.,]/.test(text) && (isGuess || confidence < 0.99),
    ),
    accents: accentCount(
      characters,
      marks.filter((mark) => centreOf(mark) > left && centreOf(mark) < right),
    ),
  };
}

export function wordsOf(strip: Strip, read: readonly Character[]): Word[] {
  const isChinese = read.some(({ text }) => HAN.test(text));
  // Outside Chinese text, its wide punctuation stands for ours.
  const narrowed = (text: string): string =>
    text
      .replace(/[！-～￠-￥]/, (wide) => wide.normalize('NFKC'))
      .replace('。', '.')
      .replace('、', ',');
  const plain = isChinese ? read : read.map((character) => ({ ...character, text: narrowed(character.text) }));
  const glyphs = glyphsOf(strip);
  const characters = withUnread(withFaintPoints(plain, glyphs), glyphs);
  const starts = startsOfWords(characters, glyphs);
  // On a poor line, specks and broken strokes pass for accents.
  const isClear = share(read, ({ confidence }) => confidence >= SURE) > 0.7;
  const accents = isChinese || !isClear ? [] : accentsOf(strip);
  const groups = stretches(characters, (character) => !starts.has(character));
  const words = groups.map((group, index) => {
    const [before, next] = [groups[index - 1], groups[index + 1]?.[0]];
    const left = before ? (starts.get(group[0])?.right ?? (lastOf(before).x + group[0].x) / 2 + 2) : glyphs[0]?.left;
    const right = next ? (starts.get(next)?.left ?? (lastOf(group).x + next.x) / 2 - 2) : glyphs.at(-1)?.right;
    // Ink well before the first character, or after the last, is a tick box or an icon.
    const [first, last] = [group[0].x - CAPITAL, lastOf(group).x + CAPITAL];
    return wordOf(group, Math.max(left ?? 0, first), Math.min(right ?? strip.width, last), accents);
  });
  // An O on its own is a nought if it is narrow, unless it stands among capitals, which may all be narrow.
  const hasCapitals = words.some(({ text }) => /\p{Lu}{2}/u.test(text));
  const isNought = ({ text, left, right }: Word): boolean =>
    text === 'O' && !hasCapitals && right - left < 0.76 * CAPITAL;
  return words.map((word) =>
    isNought(word) ? { ...word, text: '0', confidence: Math.min(word.confidence, 0.8) } : word,
  );
}
