import { share, sum } from '../../formats/pdf/layout/statistics.js';
import type { Bitmap } from '../bitmap.js';
import { whitened } from '../clean-up.js';
import type { Language } from '../languages.js';
import { panelsOf } from '../panels.js';
import { isNumber, nothingRead, type Recognition } from '../recognition.js';
import { liftRules } from '../rules.js';
import type { Tesseract } from '../tesseract/engine.js';
import { readCharacters } from './characters.js';
import { fitStrip } from './fit-strip.js';
import { Level } from './level.js';
import { runsOf, usualSize } from './line-runs.js';
import type { Models } from './models.js';
import { overlookedMarks } from './overlooked.js';
import { secondOpinion } from './second-opinion.js';
import type { Track } from './tracks.js';
import { findUpright, isVertical, reversed, sureCount } from './upright.js';
import { type Line, SURE, type Word, wordsOf } from './words.js';

/** A line of at least this many glyphs is writing, not a logo or a stain, even if it cannot be read. */
const WRITING_GLYPHS = 10;

const glyphCount = (words: readonly Word[]): number => sum(words, ({ text, unread }) => text.length + unread);
const isSure = (word: Word): boolean => word.confidence >= SURE && word.unread === 0 && !word.isGuess;
const certaintyOf = (words: readonly Word[]): number => glyphCount(words.filter(isSure)) / (glyphCount(words) || 1);

/** A line on its side may run up or down. */
async function readLine(models: Models, bitmap: Bitmap, track: Track, all: readonly Track[]): Promise<Line> {
  const readings = [];
  for (const way of isVertical(track) ? [track, reversed(track)] : [track]) {
    const strip = fitStrip(
      bitmap,
      way,
      all.filter((other) => other !== track),
    );
    readings.push({ strip, characters: await readCharacters(models, strip) });
  }
  const { strip, characters } = readings.sort((a, b) => sureCount(b.characters) - sureCount(a.characters))[0]!;
  return { strip, words: wordsOf(strip, characters) };
}

function isLegible({ words }: Line): boolean {
  const glyphs = glyphCount(words);
  const confidence = sum(words, (word) => word.confidence * word.text.length) / glyphs;
  // Cyrillic and Greek come out as the Latin letters most like them, capitals and small ones at random.
  const isJumbled = share(words, ({ text }) => /\p{Ll}[\p{Lu}\d]/u.test(text)) > 1 / 3;
  if (glyphs >= WRITING_GLYPHS && certaintyOf(words) < 0.35 && (isJumbled || confidence < 0.5)) return false;
  return words.some(({ text }) => /[\p{L}\p{N}\p{Sc}%]/u.test(text)) && confidence > (glyphs < 3 ? 0.6 : 0.35);
}

/** A blurred point looks like a comma. Where nearly all amounts have one mark, the doubtful others have it too. */
function unifyDecimalMarks(words: readonly Word[]): void {
  const amounts = words.filter(({ text }) => /^[^\d.,]*\d+[.,]\d\d[^\d.,]*$/.test(text));
  const usual = ['.', ','].find((mark) => share(amounts, ({ text }) => text.includes(mark)) >= 0.6);
  if (!usual || amounts.length < 4) return;
  for (const word of amounts) if (word.hasDoubtfulMark) word.text = word.text.replace(/[.,]/, usual);
}

/** Reads a picture of a page, however it is lit, leaning or turned. `named` is the caller's languages, if it named any. */
export async function readWithPaddle(
  models: Models,
  tesseract: Tesseract,
  picture: Bitmap,
  named?: Language[],
): Promise<Recognition> {
  const { bitmap, tracks, turn } = await findUpright(models, picture);
  if (tracks.length === 0) return nothingRead('pp-ocr');
  const all: Line[] = [];
  for (const track of tracks) all.push(await readLine(models, bitmap, track, tracks));
  await secondOpinion(
    tesseract,
    all.filter(({ words }) => words.some(({ text }) => text)),
    named,
  );
  const lines = all.filter(isLegible);
  const unread = all.filter((line) => !isLegible(line) && glyphCount(line.words) >= WRITING_GLYPHS);
  if (lines.length === 0) return { ...nothingRead('pp-ocr'), hasUnreadLines: unread.length > 0 };

  const level = new Level(
    bitmap,
    lines.map(({ strip }) => strip.track),
  );
  const em = usualSize(lines);
  const paper = await level.apply(await whitened(bitmap));
  const rules = liftRules(paper, em);
  const overlooked = overlookedMarks(paper, runsOf([...lines, ...unread], level), level, em);
  for (const track of overlooked.tracks) {
    const line = await readLine(models, bitmap, track, []);
    if (isLegible(line) && line.words.every(isSure)) lines.push(line);
  }

  const words = lines.flatMap((line) => line.words);
  unifyDecimalMarks(words);
  const runs = [...runsOf(lines, level), ...overlooked.signs];
  return {
    runs,
    rules,
    panels: panelsOf(bitmap, runs),
    turn,
    skew: (level.lean * 180) / Math.PI,
    certainty: certaintyOf(words),
    hasUnreadLines: unread.length > 0,
    doubtfulNumbers: words.filter((word) => !isSure(word) && isNumber(word.text)).map(({ text }) => text),
    engine: 'pp-ocr',
  };
}
