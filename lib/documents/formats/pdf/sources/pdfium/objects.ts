import { boundsOf, type Box, intersectionOf } from '../../layout/page.js';
import { type Paint, toneOf, WHITE } from '../drawing.js';
import { type Matrix, multiply, transformedBox } from '../matrix.js';
import { BEND, CLOSE, LINE, MOVE, type Subpath, subpathsOf } from '../subpaths.js';
import type { Handle, Pdfium } from './library.js';

export const [TEXT, PATH, IMAGE, FORM] = [1, 2, 3, 5];
const [LINE_TO, MOVE_TO] = [0, 2];

export interface OpenPage {
  pdfium: Pdfium;
  handle: Handle;
  /** From the page's own coordinates to those of the page as it is displayed. */
  view: Matrix;
  sheet: Box;
}

/** Something that a page draws, itself or through a reusable form. */
export interface PageObject {
  handle: Handle;
  type: number;
  /** From the coordinates of the page or form that holds it to those of the page as it is displayed. */
  outer: Matrix;
  /** The bounds of the outline that it is cut to. */
  clip: Box | undefined;
  form: PageObject | undefined;
}

function clipOf(pdfium: Pdfium, object: Handle, outer: Matrix, known: Map<Handle, Box>): Box | undefined {
  const { c, result } = pdfium;
  const paths = c.FPDFPageObj_GetClipPath(object);
  let clip: Box | undefined;
  for (let path = c.FPDFClipPath_CountPaths(paths) - 1; path >= 0; path--) {
    // Objects that are cut to the same outline share its points.
    const first = c.FPDFClipPath_GetPathSegment(paths, path, 0);
    if (!first) continue;
    let box = known.get(first);
    if (!box) {
      const points = Array.from({ length: c.FPDFClipPath_CountPathSegments(paths, path) }, (_, index) => {
        c.FPDFPathSegment_GetPoint(c.FPDFClipPath_GetPathSegment(paths, path, index), result, result + 4);
        return transformedBox(outer, pdfium.float(0), pdfium.float(1), pdfium.float(0), pdfium.float(1));
      });
      known.set(first, (box = boundsOf(points)));
    }
    clip = clip ? intersectionOf(clip, box) : box;
  }
  return clip;
}

export function matrixOf(pdfium: Pdfium, { handle, outer }: PageObject): Matrix {
  return pdfium.c.FPDFPageObj_GetMatrix(handle, pdfium.result) ? multiply(outer, pdfium.matrix()) : outer;
}

/** In the order they are drawn; a form comes before what it holds. */
export function objectsOf({ pdfium, handle: page, view }: OpenPage): PageObject[] {
  const { c } = pdfium;
  const objects: PageObject[] = [];
  const visit = (outer: Matrix, form?: PageObject): void => {
    const clips = new Map<Handle, Box>();
    const count = form ? c.FPDFFormObj_CountObjects(form.handle) : c.FPDFPage_CountObjects(page);
    for (let index = 0; index < count; index++) {
      const handle = form ? c.FPDFFormObj_GetObject(form.handle, index) : c.FPDFPage_GetObject(page, index);
      const own = clipOf(pdfium, handle, outer, clips);
      const clip = own && form?.clip ? intersectionOf(own, form.clip) : (own ?? form?.clip);
      const object = { handle, type: c.FPDFPageObj_GetType(handle), outer, clip, form };
      objects.push(object);
      if (object.type === FORM) visit(matrixOf(pdfium, object), object);
    }
  };
  visit(view);
  return objects;
}

/** The bounds of its ink. */
export function inkOf(pdfium: Pdfium, { handle, outer }: PageObject): Box {
  const { c, result } = pdfium;
  c.FPDFPageObj_GetBounds(handle, result, result + 4, result + 8, result + 12);
  return transformedBox(outer, pdfium.float(0), pdfium.float(1), pdfium.float(2), pdfium.float(3));
}

/** `tone` is how light the filling looks on white paper, and `opacity` runs from 0 to 1. */
export function fillOf(pdfium: Pdfium, object: Handle): { tone: number; opacity: number } {
  const { c, result } = pdfium;
  if (!c.FPDFPageObj_GetFillColor(object, result, result + 4, result + 8, result + 12)) return { tone: 0, opacity: 1 };
  const opacity = pdfium.integer(3) / 255;
  return { tone: WHITE - (WHITE - toneOf(pdfium.integer(0), pdfium.integer(1), pdfium.integer(2))) * opacity, opacity };
}

export function paintOf(pdfium: Pdfium, path: Handle): Paint {
  pdfium.c.FPDFPath_GetDrawMode(path, pdfium.result, pdfium.result + 4);
  const stroked = pdfium.integer(1) !== 0;
  const fill = pdfium.integer(0) === 0 ? undefined : fillOf(pdfium, path);
  return { stroked, tone: fill?.opacity ? fill.tone : undefined };
}

export function outlineOf(pdfium: Pdfium, path: PageObject): Subpath[] {
  const { c, result } = pdfium;
  const steps: number[] = [];
  for (let index = 0, count = c.FPDFPath_CountSegments(path.handle); index < count; index++) {
    const segment = c.FPDFPath_GetPathSegment(path.handle, index);
    const type = c.FPDFPathSegment_GetType(segment);
    c.FPDFPathSegment_GetPoint(segment, result, result + 4);
    steps.push(type === MOVE_TO ? MOVE : type === LINE_TO ? LINE : BEND, pdfium.float(0), pdfium.float(1));
    if (c.FPDFPathSegment_GetClose(segment)) steps.push(CLOSE);
  }
  return subpathsOf(steps, matrixOf(pdfium, path));
}
