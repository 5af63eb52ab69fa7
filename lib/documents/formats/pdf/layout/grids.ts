import {
  areaOf,
  boundsOf,
  type Box,
  centreOf,
  heightOf,
  horizontalOverlap,
  middleOf,
  verticalOverlap,
  widthOf,
} from './page.js';
import { groupBy, stretches } from './statistics.js';

export interface Grid {
  bounds: Box;
  /** Where each column and each row starts. */
  xs: number[];
  ys: number[];
  /** By row and column; positions with no rule between them share a number. */
  cells: number[][];
}

/** In points: how far apart the ends of rules may be and still meet. */
export const SLACK = 3;
/** Beyond this the lines are a map or a plot. */
const MOST_RULES = 1000;

export const isHorizontal = (rule: Box): boolean => widthOf(rule) > heightOf(rule);

const transposed = (box: Box): Box => ({ left: box.top, top: box.left, right: box.bottom, bottom: box.right });
const meet = (a: Box, b: Box): boolean => horizontalOverlap(a, b) > -SLACK && verticalOverlap(a, b) > -SLACK;

/** Borders are often drawn cell by cell. */
export function joinedEndToEnd(horizontal: readonly Box[]): Box[] {
  const sorted = horizontal.toSorted((a, b) => middleOf(a) - middleOf(b));
  return stretches(sorted, (rule, _, [first]) => middleOf(rule) - middleOf(first) < SLACK).flatMap((level) => {
    const joined: Box[] = [];
    for (const rule of level.sort((a, b) => a.left - b.left)) {
      const last = joined.at(-1);
      if (last && rule.left < last.right + SLACK) last.right = Math.max(last.right, rule.right);
      else joined.push(boundsOf([rule]));
    }
    return joined;
  });
}

function connected(horizontal: readonly Box[], vertical: readonly Box[]): Box[][] {
  const parents = new Map<Box, Box>();
  const rootOf = (rule: Box): Box => {
    for (let parent = parents.get(rule); parent; parent = parents.get(rule)) rule = parent;
    return rule;
  };
  for (const across of horizontal) {
    for (const down of vertical.filter((rule) => meet(across, rule))) {
      if (rootOf(across) !== rootOf(down)) parents.set(rootOf(across), rootOf(down));
    }
  }
  return [...groupBy([...horizontal, ...vertical], rootOf).values()];
}

function starts(positions: number[], first: number, end: number): number[] {
  const sorted = [first, ...positions].filter((position) => position < end - SLACK).sort((a, b) => a - b);
  return stretches(sorted, (position, previous) => position - previous < SLACK).map(([position]) => position);
}

function gridOf(rules: readonly Box[]): Grid {
  const bounds = boundsOf(rules);
  const [across, down] = [rules.filter(isHorizontal), rules.filter((rule) => !isHorizontal(rule))];
  const xs = starts(down.map(centreOf), bounds.left, bounds.right);
  const ys = starts(across.map(middleOf), bounds.top, bounds.bottom);
  const isDrawn = (among: Box[], x: number, y: number): boolean =>
    among.some(
      (rule) => x >= rule.left - SLACK && x <= rule.right + SLACK && y >= rule.top - SLACK && y <= rule.bottom + SLACK,
    );

  const cells: number[][] = [];
  ys.forEach((top, row) => {
    const numbers: number[] = [];
    xs.forEach((left, column) => {
      const cell = { left, top, right: xs[column + 1] ?? bounds.right, bottom: ys[row + 1] ?? bounds.bottom };
      const before = isDrawn(down, left, middleOf(cell)) ? undefined : numbers[column - 1];
      const above = isDrawn(across, centreOf(cell), top) ? undefined : cells[row - 1]?.[column];
      numbers.push(before ?? above ?? row * xs.length + column);
    });
    cells.push(numbers);
  });
  return { bounds, xs, ys, cells };
}

const known = new WeakMap<readonly Box[], Grid[]>();

/** The lattices that a page's rules form, smallest first. Several stages ask, so each list of rules is searched once. */
export function gridsOf(rules: readonly Box[]): Grid[] {
  if (!known.has(rules)) known.set(rules, searchGrids(rules));
  return known.get(rules) ?? [];
}

function searchGrids(rules: readonly Box[]): Grid[] {
  const horizontal = joinedEndToEnd(rules.filter(isHorizontal));
  const vertical = joinedEndToEnd(rules.filter((rule) => !isHorizontal(rule)).map(transposed)).map(transposed);
  if (horizontal.length + vertical.length > MOST_RULES) return [];
  return connected(horizontal, vertical)
    .filter((group) => group.length >= 4)
    .map(gridOf)
    .sort((a, b) => areaOf(a.bounds) - areaOf(b.bounds));
}
