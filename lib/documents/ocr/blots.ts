import type { Box } from '../formats/pdf/layout/page.js';

/** Set pixels that touch each other. */
export interface Blot extends Box {
  /** Each as `y * width + x`. */
  pixels: Int32Array;
}

/** The blots of a mask in which 1 is set. Clears the mask. */
export function blotsOf(mask: Uint8Array, width: number): Blot[] {
  const blots: Blot[] = [];
  let total = 0;
  for (let at = 0; at < mask.length; at++) total += mask[at] as number;
  const found = new Int32Array(total);
  let end = 0;
  const add = (at: number): void => {
    if (mask[at] !== 1) return;
    mask[at] = 0;
    found[end++] = at;
  };
  for (let seed = mask.indexOf(1); seed >= 0; seed = mask.indexOf(1, seed)) {
    const [start, top] = [end, Math.floor(seed / width)];
    let [left, right, last] = [width, 0, seed];
    add(seed);
    for (let next = start; next < end; next++) {
      const at = found[next] as number;
      const x = at % width;
      if (x < left) left = x;
      if (x > right) right = x;
      if (at > last) last = at;
      if (x > 0) add(at - 1);
      if (x < width - 1) add(at + 1);
      if (at >= width) add(at - width);
      if (at + width < mask.length) add(at + width);
    }
    blots.push({
      left,
      top,
      right: right + 1,
      bottom: Math.floor(last / width) + 1,
      pixels: found.subarray(start, end),
    });
  }
  return blots;
}
