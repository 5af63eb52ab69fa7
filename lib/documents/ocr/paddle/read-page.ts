import type { Bitmap } from '../bitmap.js';
import { whitened } from '../clean-up.js';
import type { Language } from '../languages.js';
import { panelsOf } from '../panels.js';
import { isNumber, nothingRead, type Recognition } from '../recognition.js';
import { liftRules } from '../rules.js';
import type { Tesseract } from '../tesseract/engine.js';
import { amountsWithoutMark, unifyDecimalMarks } from './amounts.js';
import { usualOf } from './find-lines.js';
import { certaintyOf, glyphCount, isLegible, isSure, isWriting, meanConfidence } from './legibility.js';
import { Level } from './level.js';
import { runsOf, usualSize } from './line-runs.js';
import type { Models } from './models.js';
import { overlookedMarks } from './overlooked.js';
import { readLine } from './read-line.js';
import { secondOpinion } from './second-opinion.js';
import type { Track } from './tracks.js';
import { findUpright } from './upright.js';
import { HAN, type Line, type Word } from './words.js';

/** As shares of the usual line's height: a lone mark below the first is not read, and a line below the second must read well. */
const SPECK = 0.55;
const SMALL_PRINT = 0.7;
const SMALL_PRINT_CONFIDENCE = 0.6;
/** A real Chinese character on its own is read with more confidence than this. */
const ICON_CONFIDENCE = 0.98;
/** Bounds the time that a speckled page takes. */
const MOST_REVIEWED_MARKS = 40;

/** The network reads an icon as the Chinese character most like it. Chinese itself comes in words. */
function withoutIcons(lines: Line[]): Line[] {
  if (lines.some(({ words }) => words.some(({ text }) => /\p{Script=Han}{2}/u.test(text)))) return lines;
  const isIcon = ({ text, confidence }: Word): boolean =>
    text.length === 1 && HAN.test(text) && confidence < ICON_CONFIDENCE;
  return lines.map((line) => ({ ...line, words: line.words.filter((word) => !isIcon(word)) }));
}

/** Leaves out what is far lower than the page's text and does not read well: a speck, or a row of dashes. */
async function readLines(models: Models, bitmap: Bitmap, tracks: readonly Track[]): Promise<Line[]> {
  const usual = usualOf(tracks, ({ height }) => height) ?? 0;
  const worthReading = tracks.filter(({ height, length }) => height > SPECK * usual || length > 2 * height);
  const lines: Line[] = [];
  for (const track of worthReading) {
    const line = await readLine(models, bitmap, track, worthReading);
    const confidence = meanConfidence(line.words);
    if (track.height > SMALL_PRINT * usual || confidence > SMALL_PRINT_CONFIDENCE) lines.push(line);
  }
  return withoutIcons(lines);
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
  const found = await readLines(models, bitmap, tracks);
  const legible = found.filter(isLegible);
  if (legible.length === 0) return { ...nothingRead('pp-ocr'), hasUnreadLines: found.some(isWriting) };

  const level = new Level(
    bitmap,
    legible.map(({ strip }) => strip.track),
  );
  const em = usualSize(legible);
  const paper = await level.apply(await whitened(bitmap));
  const rules = liftRules(paper, em);
  const taken = found.filter((line) => isWriting(line) || isLegible(line));
  const overlooked = overlookedMarks(paper, runsOf(taken, level), level, em);
  const marks: Line[] = [];
  for (const track of overlooked.tracks) marks.push(await readLine(models, bitmap, track, []));
  const reviewable = marks.filter(({ words }) => glyphCount(words) <= 2).slice(0, MOST_REVIEWED_MARKS);
  await secondOpinion(
    tesseract,
    [...taken.filter(({ words }) => words.some(({ text }) => text)), ...reviewable],
    named,
  );

  const lines = [...taken, ...marks.filter(({ words }) => words.every(isSure))].filter(isLegible);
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
    hasUnreadLines: taken.some((line) => isWriting(line) && !isLegible(line)),
    doubtfulNumbers: [
      ...words.filter((word) => !isSure(word) && isNumber(word.text)).map(({ text }) => text),
      ...amountsWithoutMark(runs),
    ],
    engine: 'pp-ocr',
  };
}
