import { gridsOf } from './grids.js';
import {
  areaOf,
  boundsOf,
  type Box,
  encloses,
  grown,
  heightOf,
  holdsCentreOf,
  type Page,
  type Run,
  widthOf,
} from './page.js';
import { share, stretches } from './statistics.js';
import { wordCount } from './text.js';

/** A card holds text this many ems tall, and this share of it is words. A shaded column of figures has fewer. */
const [TWO_LINES, WORDY] = [1.8, 0.3];
/** In points: the least size of a card, and the least gap between two, which the cells of a table do not have. */
const [NARROWEST, LOWEST, SMALLEST_GAP] = [60, 28, 4];
/** In points: how exactly the tops of cards in one row agree. */
const LEVEL = 3;
/** More boxes than this on one page are the cells of a table or the parts of a diagram. */
const MOST_BOXES = 120;
const PAPER = 255;

/** The rows of framed or shaded boxes that stand side by side, each with a text of its own. */
export function cardRowsOf({ shapes = [], rules = [] }: Page, runs: readonly Run[]): Box[][] {
  const isLarge = (box: Box): boolean => widthOf(box) > NARROWEST && heightOf(box) > LOWEST;
  const drawn = shapes.filter(
    (shape) => shape.form === 'box' && isLarge(shape) && (shape.outlined || shape.tone !== PAPER),
  );
  const frames = gridsOf(rules).flatMap(({ bounds, xs, ys }) =>
    xs.length === 1 && ys.length <= 2 && isLarge(bounds) ? bounds : [],
  );
  const boxes = [...drawn, ...frames].sort((a, b) => areaOf(b) - areaOf(a));
  if (boxes.length < 2 || boxes.length > MOST_BOXES) return [];
  const isCard = (box: Box): boolean => {
    const inside = runs.filter((run) => holdsCentreOf(box, run));
    return (
      heightOf(boundsOf(inside)) > TWO_LINES * (inside[0]?.size ?? 0) &&
      share(inside, ({ text }) => wordCount(text) > 0) >= WORDY
    );
  };
  const rows = stretches(
    boxes.toSorted((a, b) => a.top - b.top),
    (box, _, [first]) => box.top - first.top < LEVEL,
  ).flatMap((level) => {
    const outermost = level.filter(
      (box) =>
        !boxes
          .slice(0, boxes.indexOf(box))
          .some((other) => level.includes(other) && encloses(grown(other, LEVEL), box)),
    );
    const row = outermost.sort((a, b) => a.left - b.left);
    const isApart = row.every((box, index) => box.left - (row[index - 1]?.right ?? -Infinity) >= SMALLEST_GAP);
    const hasTextBetween = (): boolean =>
      runs.some((run) => holdsCentreOf(boundsOf(row), run) && !row.some((box) => holdsCentreOf(box, run)));
    return row.length > 1 && isApart && row.every(isCard) && !hasTextBetween() ? [row] : [];
  });
  return rows.filter(
    (row) => !rows.some((other) => other !== row && other.some((box) => encloses(box, boundsOf(row)))),
  );
}
