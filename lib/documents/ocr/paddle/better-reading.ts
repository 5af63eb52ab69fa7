// The rules for choosing between PP-OCR's reading of some words and Tesseract's.
import { stretches } from '../../formats/pdf/layout/statistics.js';
import { coreOf, isWord } from './spelling.js';
import { HAN, SURE, type Word } from './words.js';

/** Letters and signs that PP-OCR's alphabet lacks, or that it seldom gives. */
const SPECIAL = /[À-ÖØ-öø-ɏ€£¿¡«»„§]/;
/** Tesseract's confidence: below the first it is guessing, and from the second on it is seldom wrong about letters. */
const PLAUSIBLE = 0.5;
const CONVINCED = 0.8;
/** PP-OCR's confidence, below which a digit is close to a guess. */
const GUESSED = 0.7;
/** Bounds the time that matching two readings can take. */
const MOST_SPECIALS = 10;

export const textOf = (words: readonly Word[]): string => words.map(({ text }) => text).join('');
export const confidenceOf = (words: readonly Word[]): number => Math.min(...words.map(({ confidence }) => confidence));
const digitsOf = (text: string): string => text.replace(/\D/g, '');
const confirmed = (words: Word[]): Word[] =>
  words.map((word) => ({ ...word, confidence: Math.max(word.confidence, SURE), unread: 0, isGuess: false }));

/** Whether `second` differs from `first` only by having letters that PP-OCR cannot write. */
export function addsSpecials(first: string, second: string): boolean {
  const signsOf = (text: string): string[] =>
    [...text.toLowerCase()].filter((sign) => /[\p{L}\d]/u.test(sign) || SPECIAL.test(sign));
  const specials = signsOf(second).filter((sign) => SPECIAL.test(sign)).length;
  const pattern = signsOf(second).map((sign) => (SPECIAL.test(sign) ? '.{0,2}' : /[il]/.test(sign) ? '[il]' : sign));
  return specials > 0 && specials <= MOST_SPECIALS && new RegExp(`^${pattern.join('')}$`).test(signsOf(first).join(''));
}

function betterOf(first: Word[], second: Word[], isEnglish: boolean): Word[] {
  const [ours, theirs] = [textOf(first), textOf(second)];
  if (second.length === 0 || first.length === 0 || HAN.test(ours)) return first;
  const [ourConfidence, theirConfidence] = [confidenceOf(first), confidenceOf(second)];
  if (theirConfidence < PLAUSIBLE && !SPECIAL.test(theirs)) return first;

  // On an English page these marks are specks or the edge of a box.
  if (isEnglish && /[¡¿«»„]/.test(theirs)) return first;
  const keepsDigits = digitsOf(ours) === digitsOf(theirs) || ourConfidence < SURE;
  if (addsSpecials(ours, theirs) && keepsDigits && theirConfidence > PLAUSIBLE / 2)
    return theirConfidence >= CONVINCED ? confirmed(second) : second;
  const isIncomplete = first.some(({ unread }) => unread > 0);
  // Where PP-OCR read nothing at all, a number, a sign or a word is believed, but one letter is more often an icon.
  const completes = ours ? theirs.length > ours.length : /^(?:[\d\p{Sc}©§]+|\p{L}{2,}[.,]?)$/u.test(theirs);
  if (isIncomplete && completes && theirConfidence >= CONVINCED) return second;

  const makesWords = isEnglish && second.every(({ text }) => isWord(text)) && !first.every(({ text }) => isWord(text));
  if (makesWords && (ourConfidence < SURE || theirConfidence >= CONVINCED)) return confirmed(second);
  // Tesseract sees too little of the line to tell a capital C, S or X from a small one.
  if (coreOf(ours).toLowerCase() === coreOf(theirs).toLowerCase())
    return theirConfidence >= PLAUSIBLE ? confirmed(first) : first;
  if (ourConfidence >= SURE) return first;
  // Tesseract is often sure of a wrong digit, so a number that it overrules stays in doubt.
  if (/\d.*\d/.test(ours)) {
    const isBetter = theirConfidence >= SURE && ourConfidence < GUESSED;
    return isBetter ? second.map((word) => ({ ...word, confidence: ourConfidence })) : first;
  }
  return theirConfidence >= CONVINCED && !(isEnglish && first.every(({ text }) => isWord(text))) ? second : first;
}

/** Pairs the words of two readings by where they lie, and keeps the better of each pair. */
export function merged(first: readonly Word[], second: readonly Word[], isEnglish: boolean): Word[] {
  const all = [...first, ...second].sort((a, b) => a.left - b.left);
  const clusters = stretches(all, (word, _, cluster) => cluster.some(({ right }) => right - word.left > 4));
  return clusters.flatMap((cluster) =>
    betterOf(
      cluster.filter((word) => first.includes(word)),
      cluster.filter((word) => second.includes(word)),
      isEnglish,
    ),
  );
}
