import {
  boundsOf,
  type Box,
  centreOf,
  encloses,
  grown,
  heightOf,
  holdsCentreOf,
  middleOf,
  overlaps,
  type Page,
  type Run,
  type Shape,
  widthOf,
} from '../page.js';
import { groupBy } from '../statistics.js';
import { neighboursOf, signRun } from './labels.js';

/** The share by which the sides of a tick box may differ. */
const SQUARENESS = 0.22;
/** In points: the width of a stroke. */
const TOUCHING = 0.7;
/** A label follows its box, unless the text before the box is this many times nearer. */
const CLEARLY_NEARER = 1.5;
/** In points: the sides of a box that is meant for a tick. */
const [SMALLEST, LARGEST] = [5.5, 20];
/** The same in ems of its label. */
const [SMALLEST_IN_EMS, LARGEST_IN_EMS] = [0.55, 2.2];
/** In ems: text further away is in another cell. */
const FURTHEST_LABEL = 2.5;
/** In points: how far apart two strokes may be and still be the same, or meet. */
const SLACK = 1.5;
/** More on one page are the marks of a plot or the squares of a puzzle. */
const MOST_BOXES = 400;
/** Of 255: a lighter filling is only a field's background. */
const PALE = 215;
const TYPED_TICK = /^\s*[xX×✓✔✗✘☓✕√●•■]\s*$/;
const TYPED_BOX = /^[☐□❑❏○◯]/;

function isTickSized(box: Box): boolean {
  const [width, height] = [widthOf(box), heightOf(box)];
  return width > SMALLEST && width < LARGEST && Math.abs(width - height) < SQUARENESS * width;
}

/** Squares that are drawn side by side, as borders are. */
function squaresOf(rules: readonly Box[]): Box[] {
  const short = rules.filter((rule) => Math.max(widthOf(rule), heightOf(rule)) < LARGEST);
  const sides = short.filter((rule) => heightOf(rule) > SMALLEST);
  const ends = groupBy(
    short.filter((rule) => widthOf(rule) > SMALLEST),
    (rule) => Math.round(rule.left / SLACK),
  );
  if (sides.length > 4 * MOST_BOXES) return [];
  return [...ends.values()].flatMap((same) =>
    same
      .sort((a, b) => a.top - b.top)
      .flatMap((top, index) => {
        const square = boundsOf(same.slice(index, index + 2));
        const hasSide = (x: number): boolean =>
          sides.some(
            (side) => Math.abs(centreOf(side) - x) < SLACK && Math.abs(middleOf(side) - middleOf(square)) < SLACK,
          );
        return isTickSized(square) && hasSide(top.left) && hasSide(top.right) ? [square] : [];
      }),
  );
}

/** Each once, however many strokes and fillings draw it. A box that a longer rule touches is the cell of a grid. */
function boxesOf(shapes: readonly Shape[], rules: readonly Box[]): Box[] {
  const drawn = shapes.filter(
    (shape) => shape.form !== 'figure' && isTickSized(shape) && (shape.outlined || (shape.tone ?? 0) < PALE),
  );
  const all = [...drawn, ...squaresOf(rules)].sort((a, b) => widthOf(b) - widthOf(a));
  if (all.length > 3 * MOST_BOXES) return [];
  const boxes = all.filter((box, index) => all.findIndex((other) => holdsCentreOf(other, box)) === index);
  const touches = (box: Box, other: Box): boolean =>
    overlaps(grown(box, TOUCHING / 2), grown(other, TOUCHING / 2)) && !encloses(grown(box, 2 * SLACK), other);
  return boxes.filter(
    (box) => !rules.some((rule) => touches(box, rule)) && !boxes.some((other) => touches(box, other)),
  );
}

/** `undefined` for what is no tick box after all: a patch of colour, or a ring around a number. */
function stateOf(box: Box, shapes: readonly Shape[], inside: readonly Run[]): boolean | undefined {
  if (inside.length > 0) return inside.every(({ text }) => TYPED_TICK.test(text)) ? true : undefined;
  const own = shapes.filter((shape) => holdsCentreOf(box, shape) && encloses(grown(box, widthOf(box) / 2), shape));
  const isGround = (shape: Shape): boolean => shape.form !== 'figure' && encloses(grown(shape, SLACK), box);
  const ground = own.findLast((shape) => isGround(shape) && shape.tone !== undefined)?.tone ?? 255;
  const marks = own.filter((shape) => !isGround(shape) && Math.max(widthOf(shape), heightOf(shape)) > widthOf(box) / 4);
  const isMark = ({ form, tone, outlined }: Shape): boolean =>
    (form === 'figure' && outlined) || (tone !== undefined && (form === 'figure' ? tone !== ground : tone < PALE));
  if (ground < PALE)
    return marks.some((mark) => isMark(mark) && (mark.form === 'figure' || mark.tone !== ground)) || undefined;
  return marks.some(isMark);
}

/** A tick that is drawn or typed over a printed box. */
function withTypedBoxesTicked(runs: Run[], shapes: readonly Shape[]): Run[] {
  const used = new Set<Run>();
  const ticked = runs.map((run) => {
    if (!TYPED_BOX.test(run.text)) return run;
    const box = { ...run, right: Math.min(run.right, run.left + run.size) };
    const typed = runs.find((other) => TYPED_TICK.test(other.text) && holdsCentreOf(box, other));
    const isDrawn = shapes.some(
      (shape) => shape.form === 'figure' && holdsCentreOf(box, shape) && widthOf(shape) < 2 * run.size,
    );
    if (typed) used.add(typed);
    return typed || isDrawn ? { ...run, text: run.text.replace(TYPED_BOX, '☑') } : run;
  });
  return ticked.filter((run) => !used.has(run));
}

/** Writes tick boxes and radio buttons that are drawn as lines as `☑` and `☐`. */
export function withTicks(page: Page): Page {
  const { shapes = [], rules = [] } = page;
  const runs = withTypedBoxesTicked(page.runs, shapes);
  const signs: Run[] = [];
  const boxes: Box[] = [];
  const patches: Box[] = [];
  const typed = new Set<Run>();
  for (const box of boxesOf(shapes, rules)) {
    const inside = runs.filter(
      (run) => overlaps(grown(box, -SLACK), run) && Math.abs(middleOf(run) - middleOf(box)) < run.size / 2,
    );
    const isTicked = stateOf(box, shapes, inside);
    if (isTicked === undefined && inside.length === 0) patches.push(box);
    const { before, after } = neighboursOf(
      box,
      runs.filter((run) => !inside.includes(run)),
    );
    const label = before && before.gap < (after?.gap ?? Infinity) / CLEARLY_NEARER ? before : after;
    const size = widthOf(box) / (label?.run.size ?? 0);
    if (isTicked === undefined || !label || size < SMALLEST_IN_EMS || size > LARGEST_IN_EMS) continue;
    signs.push(signRun(isTicked ? '☑' : '☐', box, label.run, label.gap < FURTHEST_LABEL));
    boxes.push(box);
    for (const run of inside) typed.add(run);
  }
  // A lone box after a sentence marks the end of an article, and an empty one among patches of colour is a chart's key.
  const isEndMark =
    signs.length === 1 &&
    !neighboursOf(boxes[0] as Box, runs).after &&
    !/[:?]$/.test(neighboursOf(boxes[0] as Box, runs).before?.run.text ?? '');
  const isLegend = patches.length >= boxes.length && signs.every(({ text }) => text === '☐');
  if (isLegend || isEndMark) return { ...page, runs };
  const isLeft = (part: Box): boolean => !boxes.some((box) => encloses(grown(box, 2 * SLACK), part));
  return {
    ...page,
    runs: [...runs.filter((run) => !typed.has(run)), ...signs],
    rules: rules.filter(isLeft),
    shapes: shapes.filter(isLeft),
  };
}
