import { fragmentsOf } from '../fragments.js';
import { gridsOf } from '../grids.js';
import { turnedBack } from '../orientation.js';
import { boundsOf, centreOf, holdsCentreOf, middleOf, type Page, type Run, verticalOverlap, widthOf } from '../page.js';
import { groupBy, type NonEmpty, share, stretches } from '../statistics.js';
import { isValue } from './figures.js';

/** In ems: the lines of one turned heading are no further apart, and its column begins no further under it. */
const [WIDEST_LEADING, COLUMN_REACH] = [0.45, 6];

const isSlanted = ({ angle }: Run): boolean => angle % 90 !== 0;

/** An upright run of one line's height, with the text of the turned ones, that stands where they do. */
function standIn(runs: NonEmpty<Run>, page: Page, bottom: number): Run {
  const [first] = runs;
  const box = boundsOf(runs);
  const turned = isSlanted(first)
    ? runs
    : fragmentsOf(turnedBack({ ...page, runs, rules: [], shapes: [] }, first.angle).runs);
  const lines = stretches(
    turned.toSorted((a, b) => a.top - b.top),
    (run, above) => run.top - above.top < run.size / 2,
  );
  const text = lines.flatMap((line) => line.sort((a, b) => a.left - b.left).map((run) => run.text)).join(' ');
  // A slanted heading rises from the foot of its column. Each is drawn narrow, so that neighbours stay apart.
  const x = !isSlanted(first)
    ? centreOf(box)
    : first.angle > 180
      ? box.left + first.size / 2
      : box.right - first.size / 2;
  const half = first.size / 8;
  return {
    ...first,
    text,
    angle: 0,
    spaces: undefined,
    left: x - half,
    right: x + half,
    top: bottom - first.size,
    bottom,
  };
}

function inGrids(page: Page, turned: readonly Run[]): Map<Run[], Run> {
  const found = new Map<Run[], Run>();
  const taken = new Set<Run>();
  for (const { bounds, xs, ys, cells } of gridsOf(page.rules ?? [])) {
    const inside = page.runs.filter((run) => run.angle === 0 && holdsCentreOf(bounds, run));
    if (xs.length < 2 || ys.length < 2 || inside.length < xs.length) continue;
    const own = turned.filter((run) => !taken.has(run) && holdsCentreOf(bounds, run));
    const cellOf = (run: Run): string =>
      `${cells[ys.findLastIndex((y) => y < middleOf(run))]?.[xs.findLastIndex((x) => x < centreOf(run))]} ${run.angle}`;
    for (const runs of groupBy(own, cellOf).values())
      found.set(runs, standIn(runs as NonEmpty<Run>, page, middleOf(boundsOf(runs)) + (runs[0]?.size ?? 0) / 2));
    for (const run of own) taken.add(run);
  }
  return found;
}

function overColumns(page: Page, turned: readonly Run[]): Map<Run[], Run> {
  const found = new Map<Run[], Run>();
  const values = page.runs.filter((run) => run.angle === 0 && (isValue(run.text) || run.text.length < 5));
  const byHeight = turned.toSorted((a, b) => a.bottom - b.bottom);
  for (const row of stretches(byHeight, (run, above) => run.angle === above.angle && verticalOverlap(run, above) > 0)) {
    const foot = boundsOf(row).bottom;
    const under = (run: Run): Run | undefined =>
      values.find(
        (value) =>
          value.top > foot - 1 &&
          value.top - foot < COLUMN_REACH * run.size &&
          Math.abs(centreOf(value) - centreOf(run)) < widthOf(value) / 2 + run.size / 2,
      );
    const headings = stretches(
      row.sort((a, b) => a.left - b.left),
      (run, before) =>
        !isSlanted(run) &&
        run.left - before.right < WIDEST_LEADING * run.size &&
        (!under(run) || !under(before) || under(run) === under(before)),
    );
    // The heading of the first column is upright, and level with the foot of the others.
    const label = page.runs.find(
      (run) => run.angle === 0 && run.right < row[0].left && Math.abs(run.bottom - foot) < run.size && run.top < foot,
    );
    const standIns = headings.map((runs) => standIn(runs, page, label?.bottom ?? foot));
    if (standIns.length > 1 && share(standIns, (run) => !!under(run)) >= 0.5)
      headings.forEach((runs, index) => found.set(runs, standIns[index] as Run));
  }
  return found;
}

/** Narrow columns often have their headings turned on their side. This sets them upright, so that tables find them. */
export function withHeadingsUpright(page: Page): Page {
  const turned = page.runs.filter((run) => run.angle % 180 !== 0);
  if (turned.length === 0) return page;
  const ruled = inGrids(
    page,
    turned.filter((run) => !isSlanted(run)),
  );
  const taken = new Set([...ruled.keys()].flat());
  const open = overColumns(
    page,
    turned.filter((run) => !taken.has(run)),
  );
  for (const run of [...open.keys()].flat()) taken.add(run);
  return { ...page, runs: [...page.runs.filter((run) => !taken.has(run)), ...ruled.values(), ...open.values()] };
}
