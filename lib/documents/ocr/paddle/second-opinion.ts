// Tesseract reads again the words that PP-OCR doubts or has no letters for.
import { lastOf, share, stretches, sum } from '../../formats/pdf/layout/statistics.js';
import { columnsOf } from '../bitmap.js';
import { foreignLanguagesOf, isMostlyEnglish } from '../guess-language.js';
import { type Language, resolveLanguages } from '../languages.js';
import type { Tesseract } from '../tesseract/engine.js';
import { addsSpecials, confidenceOf, merged, textOf } from './better-reading.js';
import { usualSize } from './line-runs.js';
import { coreOf, isNearlyWord, isWord } from './spelling.js';
import { HAN, type Line, SURE, type Word } from './words.js';

/** Between them they have nearly every accent of the languages that need no setting. */
const ACCENTED_LANGUAGES = ['deu', 'fra', 'spa', 'por', 'pol'];
/** Bounds the time spent on finding a language by trial. */
const MOST_TRIAL_WORDS = 12;
/** On clean print, few words fall short of this confidence. */
const CLEAN = 0.98;
/** In pixels. In smaller type, as on a screen, thin letters run together and one can be lost without any doubt. */
const SMALL_TYPE = 18;
/** White pixels on both sides of the words that Tesseract is given. */
const PADDING = 12;

async function readAgain(tesseract: Tesseract, languages: Language[], { strip }: Line, words: Word[]): Promise<Word[]> {
  const [left, right] = [Math.floor(words[0]!.left) - 3, Math.ceil(words.at(-1)!.right) + 3];
  if (right - left < 8) return [];
  const part = columnsOf(columnsOf(strip, left, right), -PADDING, right - left + PADDING);
  const found = (await tesseract.lines(part, 'line', languages)).flatMap((line) => line.words);
  return found.map(({ text, bbox, confidence }, index) => ({
    text,
    left: left - PADDING + bbox.x0,
    // Tesseract's boxes can reach over the next word.
    right: left - PADDING + Math.min(bbox.x1, (found[index + 1]?.bbox.x0 ?? Infinity) - 8),
    confidence: confidence / 100,
    unread: 0,
    accents: 0,
  }));
}

/** How many separate marks the accents of a text are drawn with, beyond the dots of i and j. */
const marksOf = (text: string): number =>
  sum(
    text.normalize('NFD').match(/.[\u0300-\u030c]/g) ?? [],
    (pair) => (pair[1] === '\u0308' ? 2 : 1) - Number(pair[0] === 'i'),
  );

/**
 * A name or a sign has too few words to tell its language by, so its words with accents are read in one language after
 * another, and each keeps its best reading. Gives the language that did best, if any found an accent.
 */
async function tryLanguages(tesseract: Tesseract, lines: readonly Line[]): Promise<string | undefined> {
  const trials = lines
    .flatMap((line) => line.words.filter(({ accents }) => accents > 0).map((word) => ({ line, word, denials: 0 })))
    .slice(0, MOST_TRIAL_WORDS);
  const readings: { code: string; word: Word; words: Word[]; score: number }[] = [];
  for (const code of ACCENTED_LANGUAGES) {
    // When three languages read a word as plain, its accent was a speck.
    for (const trial of trials.filter(({ denials }) => denials < 3)) {
      const { line, word } = trial;
      const words = await readAgain(tesseract, resolveLanguages(code), line, [word]);
      const score = confidenceOf(words) + (marksOf(textOf(words)) === word.accents ? 0.3 : 0);
      if (addsSpecials(word.text, textOf(words))) readings.push({ code, word, words, score });
      else if (coreOf(textOf(words)) === coreOf(word.text) && confidenceOf(words) >= SURE) trial.denials++;
    }
  }
  const good = readings.filter(({ score }) => score >= SURE);
  const total = (language: string): number =>
    sum(
      good.filter(({ code }) => code === language),
      ({ score }) => score,
    );
  good.sort((a, b) => b.score + total(b.code) / 50 - a.score - total(a.code) / 50);
  for (const { line, word } of trials) {
    const best = good.find((reading) => reading.word === word)?.words;
    if (best)
      line.words.splice(
        line.words.indexOf(word),
        1,
        ...best.map((own) => ({ ...own, confidence: 1, isSettled: true })),
      );
  }
  return good.map(({ code }) => code).sort((a, b) => total(b) - total(a))[0];
}

/** The stretches of a line, each either to be read again or not. A short word takes its neighbours along, as context. */
function stretchesOf({ words }: Line, needsReview: (word: Word) => boolean): { words: Word[]; isChosen: boolean }[] {
  const needsContext = (word?: Word): boolean =>
    !!word && word.text.length < 8 && !/\d\d/.test(word.text) && needsReview(word);
  const chosen = words.filter(
    (word, index) =>
      !HAN.test(word.text) &&
      !word.isSettled &&
      (needsReview(word) || needsContext(words[index - 1]) || needsContext(words[index + 1])),
  );
  return stretches(words, (word, before) => chosen.includes(word) === chosen.includes(before)).map((own) => ({
    words: own,
    isChosen: chosen.includes(lastOf(own)),
  }));
}

/** Corrects `lines` in place. `named` is the caller's languages, if it named any. */
export async function secondOpinion(tesseract: Tesseract, lines: readonly Line[], named?: Language[]): Promise<void> {
  const all = lines.flatMap(({ words }) => words);
  const text = all.map((word) => word.text).join(' ');
  let foreign = named?.filter(({ code }) => code !== 'eng').map(({ code }) => code) ?? foreignLanguagesOf(text);
  if (!named && foreign.length === 0) {
    const tried = await tryLanguages(tesseract, lines);
    if (tried && !isMostlyEnglish(text)) foreign = [tried];
  }
  // English is left out beside another language: Tesseract would settle for its reading, without the accents.
  const languages = resolveLanguages(foreign.join('+'));
  const isEnglish = foreign.length === 0;
  const isPoorPrint = share(all, ({ confidence }) => confidence < CLEAN) > 0.1 || usualSize(lines) < SMALL_TYPE;

  const needsReview = ({ text, confidence, unread, isGuess }: Word): boolean => {
    // PP-OCR drops accents with no loss of confidence, so in a language that has them every word is read twice.
    if (!isEnglish || unread > 0 || isGuess) return true;
    if (isWord(text) || !/[\p{L}\d]/u.test(text)) return false;
    const mayBeCurrency = /^[ECf]\d+[.,]\d\d$/.test(text);
    return (
      confidence < SURE ||
      mayBeCurrency ||
      isNearlyWord(text) ||
      (isPoorPrint && /^[A-Za-z][a-z]{3,}$/.test(coreOf(text)))
    );
  };
  for (const line of lines) {
    const reviewed: Word[] = [];
    for (const { words, isChosen } of stretchesOf(line, needsReview))
      reviewed.push(
        ...(isChosen ? merged(words, await readAgain(tesseract, languages, line, words), isEnglish) : words),
      );
    line.words = reviewed;
  }
}
