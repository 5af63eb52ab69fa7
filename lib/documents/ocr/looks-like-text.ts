import { areaOf, heightOf, widthOf } from '../formats/pdf/layout/page.js';
import { sum } from '../formats/pdf/layout/statistics.js';
import type { Bitmap } from './bitmap.js';
import { blotsOf } from './blots.js';

/** A change of shade this great within two pixels is the side of a stroke. One this small is even ground. */
const EDGE = 40;
const EVEN = 6;
/** In pixels, at about 100 to the inch: strokes this close belong to one word, and words are of these heights. */
const LETTER_GAP = 6;
const LOWEST_WORD = 4;
const HIGHEST_WORD = 40;
const LEAST_WORDS = 3;
const LEAST_WORD_SHARE = 0.025;
const LEAST_EVEN_SHARE = 0.5;

/** A glance, a hundred times cheaper than OCR: is this mostly even ground with rows of strokes on it? */
export function looksLikeText({ data, width, height }: Bitmap): boolean {
  const strokes = new Uint8Array(data.length);
  let even = 0;
  for (let row = 0; row < height * width; row += width) {
    let lastEdge = -Infinity;
    for (let at = row + 2; at < row + width; at++) {
      const change = Math.abs((data[at] as number) - (data[at - 2] as number));
      if (change <= EVEN) even++;
      if (change < EDGE) continue;
      strokes.fill(1, at - lastEdge <= LETTER_GAP ? lastEdge : at, at + 1);
      lastEdge = at;
    }
  }
  if (even < LEAST_EVEN_SHARE * data.length) return false;
  const words = blotsOf(strokes, width).filter(
    (blot) =>
      heightOf(blot) >= LOWEST_WORD &&
      heightOf(blot) <= HIGHEST_WORD &&
      widthOf(blot) > 1.5 * heightOf(blot) &&
      blot.pixels.length > 0.35 * areaOf(blot),
  );
  return words.length >= LEAST_WORDS && sum(words, areaOf) >= LEAST_WORD_SHARE * data.length;
}
