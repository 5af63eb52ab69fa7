import type { Line } from 'tesseract.js';
import { reorder } from '../pdf/layout/bidi.js';
import { ASCENT, type Box, type Page, type Run, type Turn } from '../pdf/layout/page.js';
import { median, stretches, sum } from '../pdf/layout/statistics.js';
import { UNSPACED } from '../pdf/layout/text.js';
import { type Bitmap, bitmapOf, erase, imageOf, INK, inkCount, resized, rotated } from './bitmap.js';
import { readingScale, whitened } from './clean-up.js';
import type { OcrEngine } from './engine.js';
import { liftRules } from './rules.js';
import { skewOf } from './skew.js';

export interface Recognition extends Omit<Page, 'number'> {
  /** The share of the characters that Tesseract is sure of; 1 for a blank page. */
  certainty: number;
  /** How far clockwise the picture was turned to be read. */
  turn: Turn;
}

const SURE = 75;
/** Fewer dark pixels than one short word has. */
const LEAST_INK = 60;
/** In pixels: the side of the sample on which the four turns are tried. */
const SAMPLE = 800;
/** Layout analysis thinks in points, in which body text is about this size. */
const BODY_POINTS = 10;

const wordsOf = (lines: readonly Line[]): Line['words'] => lines.flatMap((line) => line.words);
const lengthOf = (words: Line['words']): number => sum(words, (word) => word.text.length);
const sureLength = (lines: readonly Line[]): number =>
  lengthOf(
    wordsOf(lines).filter(
      (word) => word.confidence >= SURE && (/[\p{L}\d]{2}/u.test(word.text) || UNSPACED.test(word.text)),
    ),
  );
const certaintyOf = (lines: readonly Line[]): number => sureLength(lines) / (lengthOf(wordsOf(lines)) || 1);
const boxOf = ({ x0, y0, x1, y1 }: Line['bbox']): Box => ({ left: x0, top: y0, right: x1, bottom: y1 });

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
async function uprightTurn(engine: OcrEngine, bitmap: Bitmap, sideways: boolean): Promise<Turn> {
  const sample = await sampleOf(bitmap);
  let best = { turn: 0 as Turn, length: 3 };
  for (const turn of sideways ? ([90, 270, 0, 180] as const) : ([0, 180, 90, 270] as const)) {
    const lines = await engine.lines(await rotated(sample, turn), 'page');
    const length = sureLength(lines);
    // Digits read almost as well upside down, so only words settle it early.
    if (certaintyOf(lines) > 0.7 && wordsOf(lines).filter(({ text }) => /\p{L}{4}/u.test(text)).length >= 3)
      return turn;
    if (length > best.length) best = { turn, length: length * (turn === 0 ? 1.5 : 1) };
  }
  return best.turn;
}

/** Specks and pictures come back as short lines of doubtful words. */
function isText({ words }: Line): boolean {
  const confidence = sum(words, (word) => word.confidence * word.text.length) / lengthOf(words);
  const letters = sum(words, (word) => word.text.match(/[\p{L}\d]/gu)?.length ?? 0);
  return letters > 0 && confidence >= (letters < 4 ? 70 : letters < 15 ? 50 : 35);
}

/** Tesseract's page analysis passes over lone cells, labels and page numbers; a second look finds them. */
async function overlooked(engine: OcrEngine, bitmap: Bitmap, found: readonly Line[]): Promise<Line[]> {
  for (const word of wordsOf(found)) erase(bitmap, boxOf(word.bbox), 4);
  if (inkCount(bitmap) < 2 * LEAST_INK) return [];
  return (await engine.lines(bitmap, 'sparse')).filter((line) => isText(line) && line.confidence >= SURE);
}

function runsOf(line: Line, usualSize: number): Run[] {
  // Row heights wobble from line to line; only a clear difference is another type size.
  const ratio = line.rowAttributes.rowHeight / usualSize;
  const tallest = line.words.reduce((most, { bbox }) => Math.max(most, bbox.y1 - bbox.y0), 0) / usualSize;
  const size = usualSize * ((ratio > 1.25 && tallest > 1.05) || ratio < 0.7 ? Math.round(ratio * 4) / 4 || 0.25 : 1);
  const top = (line.baseline.y0 + line.baseline.y1) / 2 - size * ASCENT;
  const words = line.words
    .filter((word) => word.text !== '|' && (word.confidence > 30 || /[\p{L}\d]/u.test(word.text)))
    .sort((a, b) => a.bbox.x0 - b.bbox.x0);
  return stretches(words, (word, before) => word.bbox.x0 - before.bbox.x1 < 0.8 * size).map((phrase) => ({
    text: phrase
      .map(
        (word, index) =>
          (index === 0 || (UNSPACED.test(word.text) && UNSPACED.test(phrase[index - 1]?.text ?? '')) ? '' : ' ') +
          reorder(word.text),
      )
      .join('')
      .replace(/^[e¢«°©®*+] (?=\p{Lu})/u, '• '),
    left: phrase[0].bbox.x0,
    right: Math.max(...phrase.map((word) => word.bbox.x1)),
    top,
    bottom: top + size,
    size,
    font: '',
    bold: false,
    monospace: false,
    angle: 0,
  }));
}

/** Reads a picture of a page, however it is lit, leaning or turned, into positioned text. */
export async function recognise(engine: OcrEngine, picture: Bitmap): Promise<Recognition> {
  let bitmap = await whitened(picture);
  const { width, height } = picture;
  if (inkCount(bitmap) < LEAST_INK || Math.min(width, height) < 8)
    return { width, height, runs: [], certainty: 1, turn: 0 };
  const scale = readingScale(bitmap);
  if (scale !== 1) bitmap = await bitmapOf(resized(imageOf(bitmap), width * scale, height * scale));
  const skew = skewOf(bitmap);
  bitmap = await rotated(bitmap, -skew.degrees);
  const turn = await uprightTurn(engine, bitmap, skew.sideways);
  bitmap = await rotated(bitmap, turn);

  const rules = liftRules(bitmap);
  const all = await engine.lines(bitmap, 'page');
  const lines = all.filter(isText);
  lines.push(...(await overlooked(engine, bitmap, lines)));

  const usualSize = median(lines.flatMap((line) => line.words.map(() => line.rowAttributes.rowHeight))) || BODY_POINTS;
  const points = BODY_POINTS / usualSize;
  const inPoints = (box: Box): Box => ({
    left: box.left * points,
    top: box.top * points,
    right: box.right * points,
    bottom: box.bottom * points,
  });
  return {
    width: bitmap.width * points,
    height: bitmap.height * points,
    runs: lines
      .flatMap((line) => runsOf(line, usualSize))
      .map((run) => ({ ...run, ...inPoints(run), size: run.size * points })),
    rules: rules.map(inPoints),
    certainty: lengthOf(wordsOf(all)) < 40 && lines.length === 0 ? 1 : certaintyOf([...new Set([...all, ...lines])]),
    turn,
  };
}
