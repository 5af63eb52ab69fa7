import { type Box, boxBetween } from '../layout/page.js';
import type { Matrix } from './matrix.js';

// pdf.js packs a path as a code followed by its coordinates: move, line, cubic curve, quadratic curve, close.
export const [MOVE, LINE, CLOSE] = [0, 1, 4];
/** PDFium gives a curve point by point. */
export const BEND = 5;
const COORDINATES = [2, 2, 6, 4, 0, 2];

/** In points: a line that strays no further than this from level or plumb is meant to be so. */
const STRAY = 1;

/** A stretch of a path that is drawn without lifting the pen. */
export interface Subpath extends Box {
  /** Its level and plumb lines. */
  sides: Box[];
  /** How many of its lines are neither. */
  slants: number;
  isCurved: boolean;
}

export function subpathsOf(path: ArrayLike<number>, [a, b, c, d, e, f]: Matrix): Subpath[] {
  const subpaths: Subpath[] = [];
  let open: Subpath | undefined;
  let [startX, startY, lastX, lastY] = [0, 0, 0, 0];
  for (let at = 0; at < path.length; at++) {
    const code = path[at] ?? CLOSE;
    at += COORDINATES[code] ?? 0;
    const x = code === CLOSE ? startX : a * (path[at - 1] ?? 0) + c * (path[at] ?? 0) + e;
    const y = code === CLOSE ? startY : b * (path[at - 1] ?? 0) + d * (path[at] ?? 0) + f;
    if (code === MOVE) {
      startX = x;
      startY = y;
      open = undefined;
    } else {
      if (!open) {
        open = { left: lastX, top: lastY, right: lastX, bottom: lastY, sides: [], slants: 0, isCurved: false };
        subpaths.push(open);
      }
      open.left = Math.min(open.left, x);
      open.top = Math.min(open.top, y);
      open.right = Math.max(open.right, x);
      open.bottom = Math.max(open.bottom, y);
      const shorter = Math.min(Math.abs(x - lastX), Math.abs(y - lastY));
      const longer = Math.max(Math.abs(x - lastX), Math.abs(y - lastY));
      if (code !== LINE && code !== CLOSE) open.isCurved = true;
      else if (shorter > Math.min(STRAY, longer / 8) && shorter > longer / 100) open.slants++;
      else if (longer > 0.01) open.sides.push(boxBetween(lastX, lastY, x, y));
    }
    lastX = x;
    lastY = y;
  }
  return subpaths;
}
