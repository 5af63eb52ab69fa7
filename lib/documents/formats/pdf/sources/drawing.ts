import { type Box, encloses, grown, heightOf, intersectionOf, overlaps, type Shape, widthOf } from '../layout/page.js';
import { sum } from '../layout/statistics.js';
import type { Subpath } from './subpaths.js';

export const WHITE = 255;

/** In points. */
const THICKEST_RULE = 3;
const SHORTEST_RULE = 4;
/** A heavy rule under a header is told from a tick box or a bar by its length. */
const [LONG_RULE, THICKEST_LONG_RULE] = [50, 5];
/** The bar of a fraction is as short as one small digit. */
const SHORTEST_BAR = 2.5;
/** A map has far more shapes than this, and none of them says anything about its text. */
const MOST_SHAPES = 6000;

export interface Paint {
  stroked: boolean;
  /** The lightness of the filling, if there is one. */
  tone?: number;
}

export const toneOf = (red: number, green: number, blue: number): number =>
  Math.round(0.3 * red + 0.59 * green + 0.11 * blue);

const lengthOf = (box: Box): number => Math.max(widthOf(box), heightOf(box));
const thicknessOf = (box: Box): number => Math.min(widthOf(box), heightOf(box));

function formOf(subpath: Subpath): Shape['form'] {
  const { sides, slants, isCurved } = subpath;
  if (slants > 0) return 'figure';
  const straight = sum(sides, lengthOf) / (2 * (widthOf(subpath) + heightOf(subpath)));
  if (sides.length >= 3 && sides.length <= 8 && straight > 0.4) return 'box';
  return isCurved && thicknessOf(subpath) > 0.9 * lengthOf(subpath) ? 'circle' : 'figure';
}

/** Browsers draw a border by filling the room between two outlines. */
function isBorder([first, second, third]: readonly Subpath[]): boolean {
  if (!first || !second || third) return false;
  const nests = (outer: Box, inner: Box): boolean =>
    encloses(grown(outer, 0.01), inner) && encloses(grown(inner, THICKEST_RULE), outer);
  return thicknessOf(first) > THICKEST_RULE && (nests(first, second) || nests(second, first));
}

/** Everything on a page but its text, sorted into rules, shapes and pictures as an engine comes upon it. */
export class Drawing {
  readonly rules: Box[] = [];
  readonly shapes: Shape[] = [];
  readonly pictures: Box[] = [];
  /** Something is drawn, or may be. */
  paints = false;
  /** Pictures and gradients, whose colours are not known. */
  private readonly artwork: Box[] = [];

  addPath(subpaths: readonly Subpath[], { stroked, tone }: Paint, clip: Box | undefined): void {
    this.paints = true;
    if (tone !== undefined && isBorder(subpaths)) return this.addPath(subpaths.slice(0, 1), { stroked: true }, clip);
    for (const subpath of subpaths) {
      const isThin = thicknessOf(subpath) <= (lengthOf(subpath) > LONG_RULE ? THICKEST_LONG_RULE : THICKEST_RULE);
      const isDot = lengthOf(subpath) < SHORTEST_RULE && thicknessOf(subpath) > 0.8 * lengthOf(subpath);
      if (stroked) for (const side of subpath.sides) this.addRule(side, clip);
      else if (isThin && subpath.sides.length + subpath.slants >= 2) this.addRule(subpath, clip);
      const isBent = subpath.slants > 0 || subpath.isCurved;
      if (!isThin || (isDot && lengthOf(subpath) > 1.5) || (stroked && isBent))
        this.addShape(subpath, stroked, tone, clip);
    }
  }

  addPicture(box: Box, clip: Box | undefined): void {
    this.addArtwork(box);
    this.pictures.push(clip && overlaps(box, clip) ? intersectionOf(box, clip) : box);
  }

  addArtwork(box: Box): void {
    this.paints = true;
    this.artwork.push(box);
  }

  /** Whether nothing but white has been painted there so far. */
  isBarePaper(box: Box): boolean {
    const covers = (other: Box): boolean => overlaps(other, box);
    return (
      this.shapes.length < MOST_SHAPES &&
      !this.artwork.some(covers) &&
      !this.rules.some(covers) &&
      !this.shapes.some((shape) => shape.tone !== WHITE && covers(shape))
    );
  }

  private addRule(line: Box, clip: Box | undefined): void {
    const rule = intersectionOf(line, clip ? grown(clip, 1) : line);
    const thickness = thicknessOf(rule);
    if (thickness >= 0 && lengthOf(rule) >= (thickness < 1 ? SHORTEST_BAR : SHORTEST_RULE)) this.rules.push(rule);
  }

  private addShape(subpath: Subpath, outlined: boolean, tone: number | undefined, clip: Box | undefined): void {
    const { left, top, right, bottom } = intersectionOf(subpath, clip ?? subpath);
    if (right < left || bottom < top || this.shapes.length >= MOST_SHAPES) return;
    this.shapes.push({ left, top, right, bottom, form: formOf(subpath), tone, outlined });
  }
}
