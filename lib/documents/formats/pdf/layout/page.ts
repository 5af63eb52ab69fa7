/** In points, from the top left corner of the page as it is displayed. */
export interface Box {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

/** Quarter turns, clockwise, in degrees. */
export type Turn = 0 | 90 | 180 | 270;

/** Text in one font on one baseline, its characters in the order they are seen, from left to right. */
export interface Run extends Box {
  text: string;
  size: number;
  font: string;
  bold: boolean;
  monospace: boolean;
  /** Clockwise degrees; exactly a `Turn` unless the text is slanted. */
  angle: number;
  /** The heading level that the document's tags give it. */
  level?: number;
  /** Where each space of the text starts and ends, in ems from the start of the run. */
  spaces?: number[];
  /** The runs that it was joined from, if it is a fragment of several. */
  parts?: Run[];
  /** Its end is hidden by the edge of its cell, so whatever follows is in the next cell. */
  isCutOff?: boolean;
}

/** Something drawn that is neither text, a picture nor a rule. */
export interface Shape extends Box {
  /** A `box` may have rounded corners. A `figure` is any other outline, such as a tick or the curve of a chart. */
  form: 'box' | 'circle' | 'figure';
  /** Its lightness from 0, black, to 255, white, if it is filled. */
  tone?: number;
  outlined: boolean;
}

/** What every source (PDFium, pdf.js, OCR) delivers for layout analysis. */
export interface Page {
  number: number;
  width: number;
  height: number;
  runs: Run[];
  /** Drawn horizontal and vertical lines. */
  rules?: Box[];
  /** In the order they are drawn. */
  shapes?: Shape[];
  pictures?: Box[];
  /** Parts with a ground of their own, such as the side bar in a screenshot. Each is laid out by itself. */
  panels?: Box[];
  comments?: string[];
  /** Text that cannot be seen was left out of `runs`. */
  hidesText?: boolean;
  /** Set by `turnedBack`: how far these coordinates are turned from those of the page as it is displayed. */
  turn?: Turn;
  /** Clockwise degrees by which a scan was levelled about its centre, after it was turned. */
  skew?: number;
}

/** The part of the type size that a run's box extends above its baseline; the rest is below. */
export const ASCENT = 0.8;

/** In ems: wider than a space between words, narrower than the gap between columns. */
export const WIDEST_SPACE = 0.68;

export const baselineOf = (run: Run): number => run.top + run.size * ASCENT;
export const widthOf = (box: Box): number => box.right - box.left;
export const heightOf = (box: Box): number => box.bottom - box.top;
export const centreOf = (box: Box): number => (box.left + box.right) / 2;
export const middleOf = (box: Box): number => (box.top + box.bottom) / 2;
export const areaOf = (box: Box): number => widthOf(box) * heightOf(box);

export const horizontalOverlap = (a: Box, b: Box): number => Math.min(a.right, b.right) - Math.max(a.left, b.left);
export const verticalOverlap = (a: Box, b: Box): number => Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);

export function holdsCentreOf(outer: Box, inner: Box): boolean {
  const x = centreOf(inner);
  const y = middleOf(inner);
  return x >= outer.left && x <= outer.right && y >= outer.top && y <= outer.bottom;
}

export const overlaps = (a: Box, b: Box): boolean => horizontalOverlap(a, b) > 0 && verticalOverlap(a, b) > 0;

export function grown({ left, top, right, bottom }: Box, by: number): Box {
  return { left: left - by, top: top - by, right: right + by, bottom: bottom + by };
}

export function encloses(outer: Box, inner: Box): boolean {
  return (
    outer.left <= inner.left && outer.right >= inner.right && outer.top <= inner.top && outer.bottom >= inner.bottom
  );
}

/** Its width or height is negative if the two do not meet. */
export function intersectionOf(a: Box, b: Box): Box {
  return {
    left: Math.max(a.left, b.left),
    top: Math.max(a.top, b.top),
    right: Math.min(a.right, b.right),
    bottom: Math.min(a.bottom, b.bottom),
  };
}

export function boundsOf(boxes: readonly Box[]): Box {
  const bounds = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  for (const box of boxes) {
    bounds.left = Math.min(bounds.left, box.left);
    bounds.top = Math.min(bounds.top, box.top);
    bounds.right = Math.max(bounds.right, box.right);
    bounds.bottom = Math.max(bounds.bottom, box.bottom);
  }
  return bounds;
}

export function boxBetween(x1: number, y1: number, x2: number, y2: number): Box {
  return { left: Math.min(x1, x2), top: Math.min(y1, y2), right: Math.max(x1, x2), bottom: Math.max(y1, y2) };
}

export function scaled(box: Box, by: number): Box {
  return { left: box.left * by, top: box.top * by, right: box.right * by, bottom: box.bottom * by };
}

export const scaledRun = (run: Run, by: number): Run => ({ ...run, ...scaled(run, by), size: run.size * by });

export function nearestTurn(degrees: number): Turn {
  return ((((Math.round(degrees / 90) % 4) + 4) % 4) * 90) as Turn;
}

export function snapAngle(degrees: number): number {
  const offTurn = Math.abs(degrees - Math.round(degrees / 90) * 90);
  return offTurn < 10 ? nearestTurn(degrees) : Math.round(degrees + 360) % 360;
}

export function characterCount(runs: readonly { text: string }[]): number {
  return runs.reduce((count, run) => count + run.text.length, 0);
}

// In V8, an object that starts with a spread and then gains a key gets a hidden class of its own, which slows every
// function that later sees it. The next two build their objects key by key instead.

/** The four sides of a box, with other fields. */
export function withBox<T extends object>({ left, top, right, bottom }: Box, fields: T): Box & T {
  return { left, top, right, bottom, ...fields };
}

/** A run in the type and line of another. */
export function runLike(run: Run, text: string, left: number, right: number, parts?: Run[], spaces?: number[]): Run {
  const { top, bottom, size, font, bold, monospace, angle, level, isCutOff } = run;
  return { text, left, top, right, bottom, size, font, bold, monospace, angle, level, spaces, isCutOff, parts };
}
