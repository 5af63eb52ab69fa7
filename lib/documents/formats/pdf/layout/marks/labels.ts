import { type Box, middleOf, type Run } from '../page.js';

/** In ems: how far from the middle of a line of text a sign may be that stands in it. */
const OFF_LINE = 0.5;
/** In ems: the gap that joins a sign to its label as a space does. */
const SPACE = 0.3;

export interface Neighbour {
  run: Run;
  /** In ems. */
  gap: number;
}

/** The nearest text on each side of a drawn sign, in its line. */
export function neighboursOf(sign: Box, runs: readonly Run[]): { before?: Neighbour; after?: Neighbour } {
  const found: { before?: Neighbour; after?: Neighbour } = {};
  for (const run of runs) {
    if (run.angle !== 0 || Math.abs(middleOf(run) - middleOf(sign)) > OFF_LINE * run.size) continue;
    const side = run.left > sign.left ? 'after' : 'before';
    const gap = (side === 'after' ? run.left - sign.right : sign.left - run.right) / run.size;
    if (gap < (found[side]?.gap ?? Infinity)) found[side] = { run, gap };
  }
  return found;
}

/** A sign as a run in the type of the text beside it. With `joins`, it reaches up to that text. */
export function signRun(text: string, { left, right }: Box, beside: Run, joins: boolean): Run {
  const run = { ...beside, text, left, right, spaces: undefined, level: undefined };
  if (joins && beside.left > left) run.right = Math.max(left, beside.left - SPACE * beside.size);
  else if (joins) run.left = Math.min(right, beside.right + SPACE * beside.size);
  return run;
}
