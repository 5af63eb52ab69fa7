// What the ink of a strip shows that the network does not report: gaps, accents, and glyphs that it passed over.
import { type Box, heightOf, horizontalOverlap } from '../../formats/pdf/layout/page.js';
import type { Bitmap } from '../bitmap.js';
import { type Blot, blotsOf } from '../blots.js';
import { BASELINE, CAPITAL, CAPITAL_TOP } from './fit-strip.js';
import { STRIP_INK } from './strips.js';

/** Each stretch of columns with ink between the tops of the capitals and the baseline: mostly one glyph each. */
export function glyphsOf({ data, width }: Bitmap): Box[] {
  const glyphs: Box[] = [];
  for (let x = 0; x < width; x++) {
    for (let y = CAPITAL_TOP; y <= BASELINE; y++) {
      if ((data[y * width + x] as number) >= STRIP_INK) continue;
      const open = glyphs.at(-1);
      if (!open || open.right < x) glyphs.push({ left: x, right: x + 1, top: y, bottom: y + 1 });
      else [open.right, open.top, open.bottom] = [x + 1, Math.min(open.top, y), Math.max(open.bottom, y + 1)];
    }
  }
  return glyphs;
}

/** The small marks that float above a letter: dots and accents. Those that touch the top are of the line above. */
export function accentsOf({ data, width }: Bitmap): Box[] {
  const mask = new Uint8Array(BASELINE * width);
  for (let at = 0; at < mask.length; at++) if ((data[at] as number) < STRIP_INK) mask[at] = 1;
  const blots = blotsOf(mask, width);
  const isMark = (blot: Blot): boolean =>
    blot.top > 0 && blot.bottom < BASELINE - 0.66 * CAPITAL && heightOf(blot) >= 2 && blot.pixels.length >= 7;
  // An accent has a whole letter below it, which a piece of a broken letter has not.
  const carries = (letter: Box, mark: Box): boolean =>
    letter.top > mark.bottom &&
    letter.top < mark.bottom + 0.3 * CAPITAL &&
    letter.bottom > BASELINE - 3 &&
    heightOf(letter) > 0.55 * CAPITAL &&
    horizontalOverlap(letter, mark) > -2;
  return blots.filter((mark) => isMark(mark) && blots.some((letter) => carries(letter, mark)));
}

/** The mean width of the strokes that cross the small letters between two columns. */
export function strokeWidth({ data, width }: Bitmap, left: number, right: number): number {
  let [ink, strokes] = [0, 0];
  for (const row of [BASELINE - 12, BASELINE - 9, BASELINE - 6]) {
    for (let at = row * width + Math.floor(left); at < row * width + right; at++) {
      ink += 1 - (data[at] as number) / 255;
      if ((data[at] as number) < STRIP_INK && (data[at - 1] as number) >= STRIP_INK) strokes++;
    }
  }
  return ink / (strokes || 1);
}
