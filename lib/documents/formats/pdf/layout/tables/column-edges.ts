import { flattened } from '../statistics.js';
import { boundsOf, type Box, type Run, widthOf } from '../page.js';

import { isFigure, isValue } from './figures.js';
import { type Stack, stacksOf, withHeadingsStretched } from './heading-reach.js';
import { cut, gapInEms, isMarker, isPastASpace } from './pieces.js';
import type { Entry } from './table-lines.js';

/** How many places across a table are tried as the edge of a column. */
const STEPS = 1000;
/** What a gap counts for. Headings part columns that no row fills together; a narrow gap may be a stretched space. */
const [HEADING_GAP, CLEAR_GAP, NARROW_GAP] = [2.5, 1, 0.4];
/** What text across an edge counts against it. Group headings, lone lines and the labels of totals are expected to span columns. */
const [CELL_ACROSS, HEADING_ACROSS, LONE_ACROSS] = [1.5, 0.4, 0.01];
/** One clear gap with nothing across it is enough. */
const ENOUGH = 0.75;
/** In ems. */
const WIDE_GAP = 1.2;
const ALIGNED = 0.15;
const OVERHANG = 0.25;

/** How the score changes at each of those places. One array serves every search. */
const changes = new Float64Array(STEPS + 2);

interface Vote {
  left: number;
  right: number;
  weight: number;
}

function votesOf(lines: readonly Run[][], headings: number): { gaps: Vote[]; across: Vote[] } {
  const gaps: Vote[] = [];
  const across: Vote[] = [];
  const widest = lines.reduce((most, { length }) => Math.max(most, length), 0);
  const stacks = headings > 1 ? stacksOf(lines.slice(headings)) : [];
  // A justified heading that wraps has wide spaces, but its other lines run through them.
  const partsHeadings = (before: Run, piece: Run): boolean =>
    !lines
      .slice(0, headings)
      .some((line) => line.some(({ left, right }) => left < before.right && right > piece.left - 1)) ||
    stacks.some(
      (stack, at) =>
        stack.left < before.right &&
        stack.right > before.left &&
        stack.right < piece.left &&
        (stacks[at + 1]?.left ?? Infinity) < piece.right,
    );
  lines.forEach((pieces, index) => {
    const isHeading = index < headings;
    pieces.forEach((piece, at) => {
      const isLabel = !isHeading && pieces.length === 2 && widest > 3 && !isFigure(piece.text);
      const against = pieces.length === 1 || isLabel ? LONE_ACROSS : isHeading ? HEADING_ACROSS : CELL_ACROSS;
      across.push({ left: piece.left, right: piece.right, weight: -against });
      const before = pieces[at - 1];
      if (!before) return;
      const isClear = gapInEms(before, piece) > WIDE_GAP || isValue(piece.text) || isFigure(before.text);
      const isListed = isMarker(before.text) && !isValue(piece.text) && gapInEms(before, piece) < 2 * WIDE_GAP;
      const weight = isListed
        ? 0
        : isHeading
          ? partsHeadings(before, piece)
            ? HEADING_GAP
            : NARROW_GAP / 2
          : isClear
            ? CLEAR_GAP
            : NARROW_GAP;
      gaps.push({ left: before.right, right: piece.left, weight });
    });
  });
  return { gaps, across };
}

/** The middle of the last best stretch. Figures stand to the right under their headings, so the last is the safest. */
function bestEdge(votes: readonly Vote[], bounds: Box): number | undefined {
  const step = widthOf(bounds) / STEPS;
  changes.fill(0);
  for (const { left, right, weight } of votes) {
    const from = Math.ceil((left - bounds.left) / step);
    const to = Math.ceil((right - bounds.left) / step);
    changes[from] = (changes[from] ?? 0) + weight;
    changes[to] = (changes[to] ?? 0) - weight;
  }
  let [score, best, from, to] = [0, ENOUGH, -2, -2];
  for (let at = 0; at <= STEPS; at++) {
    score += changes[at] as number;
    if (score < best - 1e-6) continue;
    if (score > best + 1e-6 || at > to + 1) from = at;
    to = at;
    best = score;
  }
  return to < 0 ? undefined : bounds.left + (step * (from + to)) / 2;
}

/** Money in and money out never share a line, so on a page without headings only their places tell them apart. */
function edgesAmongFigures(lines: readonly Run[][], edges: readonly number[], headings: number): number[] {
  const stacks = stacksOf(lines.slice(headings));
  return stacks.slice(2).flatMap(({ left: right, hasFigures }, index) => {
    const before = stacks[index + 1] as Stack;
    const isHeaded = lines
      .slice(0, headings)
      .some((line) => line.some((piece) => piece.left < right && piece.right > before.right));
    const isParted = edges.some((x) => x >= before.right && x <= right);
    return hasFigures && before.hasFigures && !isHeaded && !isParted ? (before.right + right) / 2 : [];
  });
}

/**
 * Where the columns part, from left to right. Each gap between two pieces of a line votes for an edge in it, and text
 * votes against an edge through it. The best edge is taken and its gaps retire, until none has enough votes.
 */
export function columnEdges(source: readonly Run[][], headings: number, ruled: readonly number[] = []): number[] {
  const lines = withHeadingsStretched(source, headings);
  const bounds = boundsOf(flattened(lines));
  const { gaps, across } = votesOf(lines, headings);
  const edges = [...ruled];
  const isOpen = ({ left, right }: Vote): boolean => right > left && !edges.some((x) => x >= left - 1e-6 && x <= right);
  for (let open = gaps.filter(isOpen); open.length > 0; open = open.filter(isOpen)) {
    const edge = bestEdge([...open, ...across], bounds);
    if (edge === undefined || edges.includes(edge)) break;
    edges.push(edge);
  }
  return [...edges, ...edgesAmongFigures(lines, edges, headings)].sort((a, b) => a - b);
}

export function entryOf(run: Run, edges: readonly number[]): Entry {
  const overhang = Math.min(OVERHANG * run.size, widthOf(run) / 2);
  const columnAt = (x: number): number => edges.findLastIndex((edge) => edge < x) + 1;
  return { run, from: columnAt(run.left + overhang), to: columnAt(run.right - overhang) };
}

/** Puts each piece in its columns. One that lies across an edge is cut if it is two cells that nearly touch. */
export function entriesOf(lines: readonly Run[][], edges: readonly number[]): Entry[][] {
  const placed = lines.map((pieces) => pieces.map((piece) => entryOf(piece, edges)));
  if (placed.every((entries) => entries.every(({ from, to }) => from === to))) return placed;
  const within = placed
    .filter((entries) => entries.length > 1)
    .flat()
    .filter(({ from, to }) => from === to);
  const columns = [...edges, Infinity].map((_, column) =>
    boundsOf(within.filter(({ from }) => from === column).map(({ run }) => run)),
  );
  const apart = (entry: Entry, isAlone: boolean): Entry[] => {
    const parts = (before: Run, word: Run): boolean =>
      columns.slice(entry.from + 1, entry.to + 1).some((column, index) => {
        const previous = columns[entry.from + index] as Box;
        const isAt = (x: number, edge: number): boolean => Math.abs(x - edge) < ALIGNED * word.size;
        if (
          before.left > column.left ||
          word.right < previous.right ||
          before.right > column.right ||
          word.left < previous.left
        )
          return false;
        const isBetween =
          word.left > previous.right - OVERHANG * word.size && before.right < column.left + OVERHANG * word.size;
        const endsLevel = isAt(word.right, column.right) && (isFigure(word.text) || isAt(before.right, previous.right));
        return (
          (isBetween && isPastASpace(before, word)) ||
          endsLevel ||
          (!isAlone && isAt(word.left, column.left) && !/^\p{Ll}/u.test(word.text))
        );
      });
    return cut(entry.run, parts).map((piece) => entryOf(piece, edges));
  };
  return placed.map((entries) =>
    entries.flatMap((entry) => (entry.from === entry.to ? entry : apart(entry, entries.length === 1))),
  );
}
