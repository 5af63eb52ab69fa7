import { boundsOf, type Box, horizontalOverlap, type Run, runLike, withBox } from '../page.js';
import { flattened, share, stretches } from '../statistics.js';
import { isValue } from './figures.js';

/** The share of figures in a column of figures, which may also hold a note or two. */
const NEARLY_ALL = 0.8;

/** In points: where cells have no padding, a heading grazes the figures of the column before its own. */
const GRAZE = 1.5;

export interface Stack extends Box {
  hasFigures: boolean;
}

/** Pieces that lie under one another, from left to right. Lines with few pieces are totals, which keep to no column. */
export function stacksOf(lines: readonly Run[][]): Stack[] {
  const fewest = Math.min(
    3,
    lines.reduce((most, line) => Math.max(most, line.length), 2),
  );
  const pieces = flattened(lines.filter((line) => line.length >= fewest)).sort((a, b) => a.left - b.left);
  let reach = -Infinity;
  return stretches(
    pieces,
    (piece, before) => piece.left < (reach = Math.max(reach, before.right)) + piece.size / 4,
  ).map((stack) => withBox(boundsOf(stack), { hasFigures: share(stack, ({ text }) => isValue(text)) > NEARLY_ALL }));
}

/**
 * A heading that is set to the left over figures that are set to the right may not touch them at all, and they may be
 * nearer to the next heading. This stretches each heading with nothing under it over the cells that have none over them.
 */
export function withHeadingsStretched(lines: readonly Run[][], headings: number): readonly Run[][] {
  const last = lines.slice(0, headings).findLastIndex(({ length }) => length > 1);
  const line = lines[last];
  if (!line) return lines;
  const stacks = stacksOf(lines.slice(headings));
  const touch = (a: Box, b: Box): boolean => horizontalOverlap(a, b) > GRAZE;
  const unheaded = new Set(stacks.filter((stack) => !line.some((heading) => touch(heading, stack))));
  const stretched = line.map((heading, index) => {
    if (stacks.some((stack) => touch(heading, stack))) return heading;
    const [start = -Infinity, end = Infinity] = [line[index - 1]?.right, line[index + 1]?.left];
    const after = [...unheaded].find((stack) => stack.left > heading.right && stack.right < end + GRAZE);
    const before = [...unheaded].findLast((stack) => stack.right < heading.left && stack.left > start);
    const own = after?.hasFigures ? after : (before ?? after);
    if (!own) return heading;
    unheaded.delete(own);
    return runLike(heading, heading.text, Math.min(heading.left, own.left), Math.max(heading.right, own.right));
  });
  // A gap must be left between each two, for the edge of the column to lie in.
  const parted = stretched.map((heading, index) =>
    runLike(
      heading,
      heading.text,
      Math.max(heading.left, (stretched[index - 1]?.right ?? -Infinity) + GRAZE),
      heading.right,
    ),
  );
  return lines.with(last, parted);
}
