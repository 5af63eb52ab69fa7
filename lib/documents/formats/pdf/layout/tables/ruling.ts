import { isHorizontal, joinedEndToEnd } from '../grids.js';
import {
  boundsOf,
  type Box,
  centreOf,
  grown,
  heightOf,
  horizontalOverlap,
  middleOf,
  overlaps,
  type Page,
  type Shape,
  widthOf,
} from '../page.js';
import { groupBy, sum } from '../statistics.js';

/** What is drawn on a page that bears on its tables. */
export interface Ruling {
  rules: readonly Box[];
  /** Rules that run across, and the upper and lower edges of shaded bands, from the top down. */
  dividers: readonly Box[];
  /** Where the curves of charts and the arrows of diagrams lie. */
  plots: readonly Box[];
}

export const NO_RULING: Ruling = { rules: [], dividers: [], plots: [] };

const PAPER = 255;
/** Of 255: a paler box is a highlight or a band. */
const PALEST_BAR = 220;
const FEWEST_BARS = 4;
/** Of 255: the least difference in lightness that shows as an edge. */
const VISIBLE_STEP = 3;
/** In points: wider than the seam between two fillings that are meant to touch. */
const SEAM = 0.4;
/** In points: lower than a line of text. */
const THINNEST_BAND = 5;
/** The search for edges takes quadratic time, and more fillings than this are a heat map. */
const MOST_SHADES = 1500;
/** In points: strokes this near each other are one drawing, and a smaller drawing is an icon. */
const [PLOT_GAP, SMALLEST_PLOT] = [6, 30];
/** The share of a table's width that a line must cover to part its rows. */
const MOST_OF_THE_WIDTH = 0.5;

function edgesOf(shapes: readonly Shape[]): Box[] {
  const shades = shapes.filter(
    (shape) => shape.form === 'box' && shape.tone !== undefined && heightOf(shape) > THINNEST_BAND,
  );
  if (shades.length > MOST_SHADES) return [];
  const toneAt = (x: number, y: number): number =>
    shades.findLast(({ left, top, right, bottom }) => y > top && y < bottom && x >= left && x <= right)?.tone ?? PAPER;
  return shades.flatMap((shade) =>
    [shade.top, shade.bottom]
      .filter((y) => Math.abs(toneAt(centreOf(shade), y - SEAM) - toneAt(centreOf(shade), y + SEAM)) >= VISIBLE_STEP)
      .map((y) => ({ left: shade.left, right: shade.right, top: y, bottom: y })),
  );
}

function plotsOf(shapes: readonly Shape[]): Box[] {
  const plots: Box[] = [];
  for (const shape of shapes) {
    if (shape.form === 'box' || !shape.outlined) continue;
    const last = plots.at(-1);
    if (last && overlaps(grown(last, PLOT_GAP), shape)) Object.assign(last, boundsOf([last, shape]));
    else plots.push(boundsOf([shape]));
  }
  return plots.filter((plot) => widthOf(plot) > SMALLEST_PLOT && heightOf(plot) > PLOT_GAP);
}

/** Bars rise from one line, are equally thick, and have many lengths. */
function barChartsOf(shapes: readonly Shape[]): Box[] {
  const bars = shapes.filter((shape) => shape.form === 'box' && shape.tone !== undefined && shape.tone < PALEST_BAR);
  const charts = (keyOf: (bar: Box) => number[], lengthOf: (bar: Box) => number): Box[] =>
    [...groupBy(bars, (bar) => keyOf(bar).map(Math.round).join()).values()]
      .filter(
        (own) => new Set(own.map((bar) => Math.round(lengthOf(bar) / 2))).size >= Math.max(FEWEST_BARS, own.length / 2),
      )
      .map(boundsOf);
  return [
    ...charts((bar) => [bar.left, heightOf(bar)], widthOf),
    ...charts((bar) => [bar.bottom, widthOf(bar)], heightOf),
  ];
}

export function rulingOf({ rules = [], shapes = [] }: Page): Ruling {
  return {
    rules,
    dividers: joinedEndToEnd([...rules.filter(isHorizontal), ...edgesOf(shapes)]),
    plots: [...plotsOf(shapes), ...barChartsOf(shapes)],
  };
}

export function dividersBetween({ dividers }: Ruling, above: Box, below: Box): Box[] {
  const [top, bottom] = [middleOf(above), middleOf(below)];
  return dividers.filter((divider) => middleOf(divider) > top && middleOf(divider) < bottom);
}

/** Whether a line or an edge runs between two lines of text, over most of a table's width. */
export function isDivided(ruling: Ruling, above: Box, below: Box, table: Box): boolean {
  const length = sum(dividersBetween(ruling, above, below), (divider) =>
    Math.max(0, horizontalOverlap(divider, table)),
  );
  return length > MOST_OF_THE_WIDTH * widthOf(table);
}
