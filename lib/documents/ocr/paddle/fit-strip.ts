import { type Bitmap, eachStroke } from '../bitmap.js';
import { cutStrip, evenedOut, STRIP_HEIGHT, STRIP_INK } from './strips.js';
import { offsetOf, pointOn, type Track } from './tracks.js';

/** Where every strip has the tops of its capitals and its baseline. With less room the network drops spaces. */
export const CAPITAL_TOP = 11;
export const BASELINE = 37;
export const CAPITAL = BASELINE - CAPITAL_TOP;

/** A track is measured in a strip this much higher, since the finder's own often clips accents and descenders. */
const ROOM = 1.5;
/** The letters are taken to be between these shares of the height of the finder's track. */
const LOWEST_LETTERS = 0.55;
const HIGHEST_LETTERS = 1.15;
/** In heights of the track: how far past its ends a full stop or a bracket may lie. */
const REACH = 0.9;
/** White pixels at both ends of a strip. */
const PADDING = 10;

export interface Strip extends Bitmap {
  track: Track;
}

/** How far each end of a track may be lengthened without taking a neighbour's letters. It is negative if they overlap. */
function reachOf(track: Track, all: readonly Track[]): [before: number, after: number] {
  const reach: [number, number] = [REACH * track.height, REACH * track.height];
  for (const other of all) {
    const { along, below, gap } = offsetOf(track, other);
    if (other === track || Math.abs(below) > 0.5 * track.height || gap < -1.5 * track.height) continue;
    const end = along < 0 ? 0 : 1;
    reach[end] = Math.min(reach[end], gap / 2);
  }
  return reach;
}

/** The rows that the letters fill, from the top of the tallest to the baseline. */
function letterRows({ data, width, height }: Bitmap): [top: number, bottom: number] {
  // Counting strokes, not ink, keeps underlines and the edges of bands out of it.
  const strokes = Array.from({ length: height }, (_, y) => {
    let count = 0;
    for (let at = y * width + 1; at < (y + 1) * width; at++)
      if ((data[at] as number) < STRIP_INK && (data[at - 1] as number) >= STRIP_INK) count++;
    return count;
  });
  const middle = strokes.slice(height / 2 - 4, height / 2 + 6);
  const most = Math.max(...middle);
  const edge = (direction: number, least: number): number => {
    let row = height / 2 - 4 + middle.indexOf(most);
    for (let lowest = most; ; row += direction) {
      const next = strokes[row + direction] ?? 0;
      const isNextLine = lowest < 0.25 * most && next > 1.5 * lowest + 1;
      if (next <= least * most || isNextLine) return row;
      lowest = Math.min(lowest, next);
    }
  };
  return [edge(-1, 0.06), edge(1, 0.3) + 1];
}

const isInked = ({ data, width }: Bitmap, x: number, top: number, bottom: number): boolean => {
  for (let y = top; y < bottom; y++) if ((data[y * width + x] as number) < STRIP_INK) return true;
  return false;
};

/** Whitens ruled lines: those that cross a strip would be read as 1 or l, and those along it as parts of letters. */
function withoutRules(strip: Bitmap): Bitmap {
  const { data, width, height } = strip;
  const ruled = Array.from({ length: width }, (_, x) => x).filter((x) => {
    let inked = 0;
    for (let y = 0; y < height; y++) if ((data[y * width + x] as number) < STRIP_INK + 40) inked++;
    return inked >= height - 2;
  });
  for (const x of ruled)
    for (let y = 0; y < height; y++) data.fill(255, y * width + Math.max(0, x - 2), y * width + Math.min(width, x + 3));
  eachStroke(strip, 'across', (y, start, end) => {
    const isClearOfLetters = y < CAPITAL_TOP - 1 || y > BASELINE + 1;
    if (isClearOfLetters && end - start > 1.3 * CAPITAL) data.fill(255, y * width + start, y * width + end);
  });
  return strip;
}

/** The line on a track, cut out so that its letters have the same size and place as in every other strip. */
export function fitStrip(picture: Bitmap, found: Track, all: readonly Track[]): Strip {
  const [top, bottom] = letterRows(evenedOut(cutStrip(picture, { ...found, height: ROOM * found.height })));
  const roomyStep = (ROOM * found.height) / STRIP_HEIGHT;
  const measured = (bottom - top) * roomyStep;
  const letters = Math.min(Math.max(measured, LOWEST_LETTERS * found.height), HIGHEST_LETTERS * found.height);
  // What is far too low for letters is a row of dashes or dots, and is left in the middle.
  const baseline = measured < 0.6 * letters ? letters / 2 : (bottom - STRIP_HEIGHT / 2) * roomyStep;
  const step = letters / CAPITAL;

  const [before, after] = reachOf(found, all);
  const [x, y] = pointOn(found, (after - before) / 2, baseline - (BASELINE - STRIP_HEIGHT / 2) * step);
  const length = Math.max(found.length + before + after, letters);
  const track = { ...found, x, y, length, height: STRIP_HEIGHT * step };
  const strip = withoutRules(evenedOut(cutStrip(picture, track)));

  // Ink that the end of the strip cuts through belongs to something else, unless the finder's track reached it.
  let [left, right] = [0, strip.width];
  const inked = (column: number): boolean => isInked(strip, column, CAPITAL_TOP, BASELINE);
  while (left < before / step && inked(left)) left++;
  if (left >= before / step) left = 0;
  while (strip.width - right < after / step && inked(right - 1)) right--;
  if (strip.width - right >= after / step) right = strip.width;
  while (left < right && !inked(left)) left++;
  while (right > left && !inked(right - 1)) right--;
  [left, right] = [Math.max(0, left - 3), Math.min(strip.width, right + 3)];

  const width = right - left + 2 * PADDING;
  const data = Buffer.alloc(width * STRIP_HEIGHT, 255);
  for (let row = 0; row < STRIP_HEIGHT; row++)
    strip.data.copy(data, row * width + PADDING, row * strip.width + left, row * strip.width + right);
  const [centreX, centreY] = pointOn(track, ((left + right - strip.width) / 2) * step, 0);
  return { data, width, height: STRIP_HEIGHT, track: { ...track, x: centreX, y: centreY, length: width * step } };
}
