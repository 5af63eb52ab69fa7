import type { Line, Word } from 'tesseract.js';
import { reorder } from '../../formats/pdf/layout/bidi.js';
import { ASCENT, boundsOf, type Box, heightOf, type Run, widthOf } from '../../formats/pdf/layout/page.js';
import { median, stretches } from '../../formats/pdf/layout/statistics.js';
import { UNSPACED } from '../../formats/pdf/layout/text.js';
import { type Bitmap, INK } from '../bitmap.js';

/** Tesseract has no bullet, and reads one as the letter or sign most like it. */
const MISREAD_BULLET = /^(?:[e¢«°©®*+»] (?=\p{Lu})|[o¢«°©®»] (?=\p{L}))/u;
/** Bold strokes are at least this much thicker than the page's usual ones. */
const BOLD = 1.3;

export const boxOf = ({ bbox }: Line | Word): Box => ({ left: bbox.x0, top: bbox.y0, right: bbox.x1, bottom: bbox.y1 });

export const isVertical = (line: Line): boolean =>
  line.text.trim().length > 2 && heightOf(boxOf(line)) > 2 * widthOf(boxOf(line));

/** The mean width of the strokes that cross the middle of a run's small letters, in ems. */
function strokeWidth({ data, width }: Bitmap, run: Run): number {
  let [ink, strokes] = [0, 0];
  for (const depth of [0.5, 0.6, 0.7]) {
    const row = Math.round(run.top + depth * run.size) * width;
    for (let at = row + run.left; at < row + run.right; at++) {
      if (!((data[at] as number) < INK)) continue;
      ink++;
      if ((data[at - 1] as number) >= INK) strokes++;
    }
  }
  return ink / (strokes || 1) / run.size;
}

/** Row heights wobble from line to line; only a clear difference is another type size. */
function sizeOf(line: Line, usual: number): number {
  const ratio = line.rowAttributes.rowHeight / usual;
  const tallest = Math.max(...line.words.map((word) => heightOf(boxOf(word)))) / usual;
  const differs = (ratio > 1.25 && tallest > 1.05) || ratio < 0.7;
  return differs ? usual * (Math.round(ratio * 4) / 4 || 0.25) : usual;
}

function phraseOf(words: readonly Word[]): string {
  const spaced = (word: Word, before?: Word): boolean =>
    !!before && !(UNSPACED.test(word.text) && UNSPACED.test(before.text));
  return words
    .map((word, index) => (spaced(word, words[index - 1]) ? ' ' : '') + reorder(word.text))
    .join('')
    .replace(MISREAD_BULLET, '• ');
}

function lineRuns(line: Line, usual: number): Run[] {
  const style = { font: '', bold: false, monospace: false };
  if (isVertical(line)) return [{ text: phraseOf(line.words), ...boxOf(line), ...style, size: usual, angle: 270 }];
  const size = sizeOf(line, usual);
  const top = (line.baseline.y0 + line.baseline.y1) / 2 - size * ASCENT;
  const words = line.words
    .filter((word) => word.text !== '|' && (word.confidence > 30 || /[\p{L}\d]/u.test(word.text)))
    .sort((a, b) => a.bbox.x0 - b.bbox.x0);
  return stretches(words, (word, before) => word.bbox.x0 - before.bbox.x1 < 0.8 * size).map((phrase) => ({
    text: phraseOf(phrase),
    ...boundsOf(phrase.map(boxOf)),
    top,
    bottom: top + size,
    ...style,
    size,
    angle: 0,
  }));
}

/** Tesseract's lines as runs, in the pixels of the bitmap they were read from. */
export function runsOf(lines: readonly Line[], bitmap: Bitmap): Run[] {
  const usualSize = median(lines.flatMap((line) => line.words.map(() => line.rowAttributes.rowHeight)));
  const runs = lines.flatMap((line) => lineRuns(line, usualSize));
  const usualStroke = median(runs.map((run) => strokeWidth(bitmap, run)));
  return runs.map((run) => ({
    ...run,
    bold: /\p{L}{4}/u.test(run.text) && strokeWidth(bitmap, run) > BOLD * usualStroke,
  }));
}
