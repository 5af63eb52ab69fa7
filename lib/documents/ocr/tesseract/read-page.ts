import type { Line, Word } from 'tesseract.js';
import { gridsOf } from '../../formats/pdf/layout/grids.js';
import {
  type Box,
  horizontalOverlap,
  scaled,
  scaledRun,
  type Turn,
  verticalOverlap,
} from '../../formats/pdf/layout/page.js';
import { sum } from '../../formats/pdf/layout/statistics.js';
import { UNSPACED } from '../../formats/pdf/layout/text.js';
import { type Bitmap, bitmapOf, erase, imageOf, INK, inkCount, resized, rotated } from '../bitmap.js';
import { readingScale, whitened } from '../clean-up.js';
import { foreignLanguagesOf } from '../guess-language.js';
import { type Language, resolveLanguages } from '../languages.js';
import { isNumber, nothingRead, type Recognition, shifted } from '../recognition.js';
import type { Layout, Tesseract } from './engine.js';
import { boxOf, isVertical, runsOf } from './line-runs.js';
import { liftRules } from '../rules.js';
import { skewOf } from './skew.js';

/** Tesseract, set to some languages. */
type Read = (bitmap: Bitmap, layout: Layout) => Promise<Line[]>;

const SURE = 75;
/** Dust on a blank page reads as fewer characters than this. */
const MOST_SPECKS = 40;
/** Fewer dark pixels than one short word has. */
const LEAST_INK = 60;
/** In pixels: the side of the sample on which the four turns are tried. */
const SAMPLE = 800;
/** In pixels: the size of body text at the scale that it is read at. */
const EM = 42;

const wordsOf = (lines: readonly Line[]): Word[] => lines.flatMap((line) => line.words);
const lengthOf = (words: Word[]): number => sum(words, (word) => word.text.length);
const sureLength = (lines: readonly Line[]): number =>
  lengthOf(
    wordsOf(lines).filter(
      (word) => word.confidence >= SURE && (/[\p{L}\d]{2}/u.test(word.text) || UNSPACED.test(word.text)),
    ),
  );
const certaintyOf = (lines: readonly Line[]): number => sureLength(lines) / (lengthOf(wordsOf(lines)) || 1);

/** Digits read almost as well upside down, so it takes words. */
function isConvincing(lines: readonly Line[]): boolean {
  const words = wordsOf(lines).filter(({ text }) => /\p{L}{4}/u.test(text) || UNSPACED.test(text));
  return words.length >= 3 && certaintyOf(lines) > 0.6;
}

/** The square with the most edges in it, which is text more often than not. */
function sampleOf(bitmap: Bitmap): Promise<Bitmap> {
  const [width, height] = [Math.min(SAMPLE, bitmap.width), Math.min(SAMPLE, bitmap.height)];
  let best = { left: 0, top: 0, edges: -1 };
  for (let top = 0; top + height <= bitmap.height; top += SAMPLE / 4) {
    for (let left = 0; left + width <= bitmap.width; left += SAMPLE / 4) {
      let edges = 0;
      for (let y = top; y < top + height; y += 7) {
        for (let at = y * bitmap.width + left, end = at + width - 2; at < end; at += 2) {
          if ((bitmap.data[at] as number) < INK && (bitmap.data[at + 2] as number) > 230) edges++;
        }
      }
      if (edges > best.edges) best = { left, top, edges };
    }
  }
  return bitmapOf(imageOf(bitmap).extract({ left: best.left, top: best.top, width, height }));
}

/** Reading a whole page the wrong way up takes several times as long as reading it, so a sample decides. */
async function uprightTurn(read: Read, bitmap: Bitmap, sideways: boolean): Promise<Turn> {
  const sample = await sampleOf(bitmap);
  let best = { turn: 0 as Turn, length: 3 };
  for (const turn of sideways ? ([90, 270, 0, 180] as const) : ([0, 180, 90, 270] as const)) {
    const lines = await read(await rotated(sample, turn), 'page');
    const length = sureLength(lines);
    if (isConvincing(lines)) return turn;
    if (length > best.length) best = { turn, length: length * (turn === 0 ? 1.5 : 1) };
  }
  return best.turn;
}

interface Reading {
  bitmap: Bitmap;
  turn: Turn;
  rules: Box[];
  all: Line[];
}

async function readUpright(read: Read, level: Bitmap, sideways: boolean): Promise<Reading> {
  const readAt = async (turn: Turn): Promise<Reading> => {
    const bitmap = turn === 0 ? { ...level, data: Buffer.from(level.data) } : await rotated(level, turn);
    const rules = liftRules(bitmap, EM);
    return { bitmap, turn, rules, all: await read(bitmap, 'page') };
  };
  const asItLies = sideways ? undefined : await readAt(0);
  if (asItLies && isConvincing(asItLies.all)) return asItLies;
  const turn = await uprightTurn(read, level, sideways);
  if (asItLies && turn === 0) return asItLies;
  const turned = await readAt(turn);
  return asItLies && sureLength(asItLies.all) >= sureLength(turned.all) ? asItLies : turned;
}

/** Specks and pictures come back as short lines of doubtful words. */
function isText(line: Line): boolean {
  const { words } = line;
  // A column of ticks or digits can be taken for a line on its side.
  if (isVertical(line) && line.confidence < SURE) return false;
  const confidence = sum(words, (word) => word.confidence * word.text.length) / lengthOf(words);
  const letters = sum(words, (word) => word.text.match(/[\p{L}\d]/gu)?.length ?? 0);
  return letters > 0 && confidence >= (letters < 4 ? 60 : letters < 15 ? 50 : 35);
}

/** Tesseract's page analysis passes over lone cells and labels, or crops them; a second look reads them. */
async function withOverlooked(read: Read, bitmap: Bitmap, found: readonly Line[], layout: Layout): Promise<Line[]> {
  const isWeak = (word: Word): boolean => word.confidence < SURE && word.text.length <= 2;
  const rest = { ...bitmap, data: Buffer.from(bitmap.data) };
  for (const word of wordsOf(found)) if (!isWeak(word)) erase(rest, boxOf(word), 4);
  if (inkCount(rest) < LEAST_INK) return [...found];
  const extra = (await read(rest, layout)).filter(
    (line) => isText(line) && line.confidence >= (layout === 'rows' ? 60 : SURE),
  );
  const isReplaced = (word: Word): boolean =>
    isWeak(word) &&
    wordsOf(extra).some(
      (better) => horizontalOverlap(boxOf(word), boxOf(better)) > 0 && verticalOverlap(boxOf(word), boxOf(better)) > 0,
    );
  return [...found.map((line) => ({ ...line, words: line.words.filter((word) => !isReplaced(word)) })), ...extra];
}

/** Reads a picture of a page with Tesseract alone. `named` is the caller's languages, if it named any. */
export async function readWithTesseract(
  tesseract: Tesseract,
  picture: Bitmap,
  named?: Language[],
): Promise<Recognition> {
  let languages = named ?? resolveLanguages('eng');
  const read: Read = (bitmap, layout) => tesseract.lines(bitmap, layout, languages);
  let bitmap = await whitened(picture);
  if (inkCount(bitmap) < LEAST_INK) return nothingRead('tesseract');
  const scale = readingScale(bitmap);
  if (scale !== 1) bitmap = await bitmapOf(resized(imageOf(bitmap), picture.width * scale, picture.height * scale));
  const skew = skewOf(bitmap);
  const { turn, rules, ...upright } = await readUpright(read, await rotated(bitmap, -skew.degrees), skew.sideways);
  bitmap = upright.bitmap;
  const foreign = named ? [] : foreignLanguagesOf(upright.all.map(({ text }) => text).join(' '));
  if (foreign.length > 0) languages = resolveLanguages(foreign.join('+'));
  const all = foreign.length > 0 ? await read(bitmap, 'page') : upright.all;
  let lines = await withOverlooked(read, bitmap, all.filter(isText), 'sparse');
  if (gridsOf(rules).length > 0) lines = await withOverlooked(read, bitmap, lines, 'rows');
  const runs = runsOf(lines, bitmap);

  // Levelling made the bitmap larger on every side.
  const [width, height] = turn % 180 === 0 ? [picture.width, picture.height] : [picture.height, picture.width];
  const [across, down] = [(width - bitmap.width / scale) / 2, (height - bitmap.height / scale) / 2];
  const isBlank = runs.length === 0 && lengthOf(wordsOf(all)) < MOST_SPECKS;
  return {
    runs: runs.map((run) => shifted(scaledRun(run, 1 / scale), across, down)),
    rules: rules.map((rule) => shifted(scaled(rule, 1 / scale), across, down)),
    turn,
    skew: skew.degrees,
    certainty: isBlank ? 1 : certaintyOf([...lines, ...all.filter((line) => !isText(line))]),
    hasUnreadLines: false,
    doubtfulNumbers: wordsOf(lines)
      .filter(({ text, confidence }) => confidence < SURE && isNumber(text))
      .map(({ text }) => text),
    engine: 'tesseract',
  };
}
