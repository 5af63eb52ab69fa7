// How far a reading can be trusted.
import { share, sum } from '../../formats/pdf/layout/statistics.js';
import { type Line, SURE, type Word } from './words.js';

/** A line of at least this many glyphs is writing, not a logo or a stain, even if it cannot be read. */
const WRITING_GLYPHS = 10;

export const glyphCount = (words: readonly Word[]): number => sum(words, ({ text, unread }) => text.length + unread);
export const isSure = (word: Word): boolean => word.confidence >= SURE && word.unread === 0 && !word.isGuess;
export const certaintyOf = (words: readonly Word[]): number =>
  glyphCount(words.filter(isSure)) / (glyphCount(words) || 1);

export const meanConfidence = (words: readonly Word[]): number =>
  sum(words, (word) => word.confidence * word.text.length) / (glyphCount(words) || 1);

export const isWriting = ({ words }: Line): boolean => glyphCount(words) >= WRITING_GLYPHS;

export function isLegible({ words }: Line): boolean {
  const glyphs = glyphCount(words);
  const confidence = meanConfidence(words);
  // Cyrillic and Greek come out as the Latin letters most like them, capitals and small ones at random.
  const isJumbled = share(words, ({ text }) => /\p{Ll}[\p{Lu}\d]/u.test(text)) > 1 / 3;
  // But never as a long number. The code of a bill is as jumbled as they are, and is kept and named as doubtful.
  const isCode = sum(words, ({ text }) => /\d{4,}/.exec(text)?.[0].length ?? 0) > glyphs / 3;
  if (glyphs >= WRITING_GLYPHS && certaintyOf(words) < 0.35 && !isCode && (isJumbled || confidence < 0.5)) return false;
  return words.some(({ text }) => /[\p{L}\p{N}\p{Sc}%]/u.test(text)) && confidence > (glyphs < 3 ? 0.6 : 0.35);
}
