import { boundsOf, type Box, boxBetween, heightOf, widthOf } from '../layout/page.js';
import { apply, type Matrix } from './matrix.js';

// pdf.js packs a path as a code followed by its coordinates: move, line, cubic curve, quadratic curve, close.
export const [MOVE, LINE, CLOSE] = [0, 1, 4];
/** PDFium gives a curve point by point. */
export const BEND = 5;
const COORDINATES = [2, 2, 6, 4, 0, 2];

const THICKEST_RULE = 3;
const SHORTEST_RULE = 4;

function isRule(box: Box): boolean {
  const width = widthOf(box);
  const height = heightOf(box);
  return Math.min(width, height) <= THICKEST_RULE && Math.max(width, height) >= SHORTEST_RULE;
}

/** The straight segments of each subpath. */
function subpaths(path: ArrayLike<number>, matrix: Matrix): Box[][] {
  const result: Box[][] = [];
  let start: [number, number] = [0, 0];
  let point = start;
  for (let at = 0; at < path.length; at++) {
    const code = path[at] ?? CLOSE;
    at += COORDINATES[code] ?? 0;
    const next = code === CLOSE ? start : apply(matrix, path[at - 1] ?? 0, path[at] ?? 0);
    if (code === MOVE) {
      start = next;
      result.push([]);
    } else if (code === LINE || code === CLOSE) result.at(-1)?.push(boxBetween(point[0], point[1], next[0], next[1]));
    point = next;
  }
  return result;
}

/** Table borders are drawn either as stroked lines or as thin filled rectangles. */
export function rulesOfPath(path: ArrayLike<number>, matrix: Matrix, stroked: boolean): Box[] {
  const parts = subpaths(path, matrix);
  return (stroked ? parts.flat() : parts.filter((sides) => sides.length >= 3).map(boundsOf)).filter(isRule);
}
