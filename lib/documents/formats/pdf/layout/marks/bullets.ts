import { heightOf, type Page, type Run, type Shape, widthOf } from '../page.js';
import { neighboursOf, signRun } from './labels.js';

/** The share by which a dot's width and height may differ. */
const ROUNDNESS = 0.2;
/** In ems: a dot that is nearer to a word is part of it. */
const NEAREST_TEXT = 0.2;
/** In points, and in ems of its text: anything larger is an icon or the key of a chart. */
const [LARGEST, LARGEST_IN_EMS] = [12, 0.5];
/** In ems. */
const FURTHEST_TEXT = 2;
/** More dots than this on a page are the points of a plot. */
const MOST_BULLETS = 200;
const PALEST = 200;

function isDot(shape: Shape): boolean {
  const [width, height] = [widthOf(shape), heightOf(shape)];
  const shows = shape.tone === undefined ? shape.form === 'circle' : shape.tone < PALEST;
  return shape.form !== 'figure' && shows && width < LARGEST && Math.abs(width - height) < ROUNDNESS * width;
}

/** Browsers draw the bullets of a list as shapes. */
export function withBullets(page: Page): Page {
  const dots = page.shapes?.filter(isDot) ?? [];
  if (dots.length === 0 || dots.length > MOST_BULLETS) return page;
  const bullets = new Map<Run, Run>();
  for (const dot of dots) {
    const { before, after } = neighboursOf(dot, page.runs);
    if (!after || after.gap < NEAREST_TEXT || after.gap > FURTHEST_TEXT || (before && before.gap < 1)) continue;
    if (widthOf(dot) < LARGEST_IN_EMS * after.run.size && /\p{L}/u.test(after.run.text))
      bullets.set(after.run, signRun('•', dot, after.run, true));
  }
  return { ...page, runs: [...page.runs, ...bullets.values()] };
}
