import { baselineOf, type Box, holdsCentreOf, type Run } from '../formats/pdf/layout/page.js';
import { share } from '../formats/pdf/layout/statistics.js';
import type { Bitmap } from './bitmap.js';

/** Two grounds differ by at least this many shades, and each is even to within this many. */
const LEAST_STEP = 4;
const EVEN = 1;
/** The grounds are compared this many pixels to each side of their border, past any line drawn along it. */
const REACH = 4;
/** A side bar takes at least this share of the height, and at most this share of the width. */
const LEAST_HEIGHT = 0.6;
const MOST_WIDTH = 0.45;
const ROW_STEP = 4;

/** The rows over which one even ground gives way to another at column `x`, if they are enough for a side bar. */
function borderAt({ data, width, height }: Bitmap, x: number): { top: number; bottom: number } | undefined {
  let [top, bottom, count] = [height, 0, 0];
  for (let y = 0; y < height; y += ROW_STEP) {
    const shade = (offset: number): number => data[y * width + x + offset] as number;
    if (Math.abs(shade(-REACH) - shade(REACH)) < LEAST_STEP) continue;
    if (Math.abs(shade(-REACH) - shade(-2 * REACH)) > EVEN || Math.abs(shade(REACH) - shade(2 * REACH)) > EVEN)
      continue;
    [top, bottom, count] = [Math.min(top, y), y + ROW_STEP, count + ROW_STEP];
  }
  return count >= LEAST_HEIGHT * height ? { top, bottom } : undefined;
}

/** The side bars of a screenshot, whose lines have nothing to do with the lines beside them. */
export function panelsOf(bitmap: Bitmap, runs: readonly Run[]): Box[] {
  const { width } = bitmap;
  const isSideBar = (panel: Box): boolean => {
    const inside = runs.filter((run) => holdsCentreOf(panel, run));
    const others = runs.filter((run) => !inside.includes(run));
    // A table's shaded first column has each of its lines level with the rest of a row.
    const hasRow = (run: Run): boolean =>
      others.some((other) => Math.abs(baselineOf(other) - baselineOf(run)) < 0.2 * run.size);
    return inside.length > 1 && others.length > 0 && share(inside, hasRow) < 0.7;
  };
  return (['left', 'right'] as const).flatMap((side) => {
    for (let depth = 2 * REACH; depth < MOST_WIDTH * width; depth += REACH) {
      const x = side === 'left' ? depth : width - 1 - depth;
      const rows = borderAt(bitmap, x);
      const panel = rows && { ...rows, left: side === 'left' ? 0 : x, right: side === 'left' ? x : width };
      if (panel && isSideBar(panel)) return [panel];
    }
    return [];
  });
}
