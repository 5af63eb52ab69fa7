import { areaOf, ASCENT, baselineOf, type Run, type Box, holdsCentreOf, widthOf } from '../layout/page.js';
import { median, sum } from '../layout/statistics.js';
import type { Drawing } from './drawing.js';

const [FILLED, UNPAINTED, CLIP_ONLY] = [0, 3, 7];
/** Of the page. Smaller pictures are logos and photos, not scans. */
const SMALLEST_SCAN = 0.1;
/** The share of a page's text that must be invisible for the rest to pass as a stamp on a picture of text. */
const NEARLY_ALL = 0.9;

export const leavesNoInk = (renderMode: number, opacity: number): boolean =>
  renderMode === UNPAINTED || renderMode === CLIP_ONLY || (renderMode === FILLED && opacity === 0);

/** Whether text that leaves no ink stands for words that the page shows in another way: scanned, or drawn as outlines. */
export function isOcrLayer(unpainted: readonly Box[], painted: readonly Box[], drawing: Drawing, sheet: Box): boolean {
  if (unpainted.length === 0) return false;
  const length = sum(unpainted, widthOf);
  if (drawing.paints && length >= NEARLY_ALL * (length + sum(painted, widthOf))) return true;
  const { pictures } = drawing;
  const onPictures = (texts: readonly Box[]): number =>
    sum(texts, (text) => (pictures.some((picture) => holdsCentreOf(picture, text)) ? widthOf(text) : 0));
  return (
    sum(pictures, areaOf) > SMALLEST_SCAN * areaOf(sheet) &&
    onPictures(unpainted) > Math.max(length / 2, onPictures(painted))
  );
}

/** The sizes in an OCR layer follow the tallest letter of each word or line, so those within this factor are one. */
const SIZE_NOISE = 1.45;

/** Without this, a change of size would end a paragraph or make a heading every few lines. */
export function evenedOut(runs: readonly Run[]): Run[] {
  const size = median(runs.map((run) => run.size));
  return runs.map((run) => {
    if (run.angle !== 0 || run.size > SIZE_NOISE * size || size > SIZE_NOISE * run.size) return run;
    const top = baselineOf(run) - ASCENT * size;
    return { ...run, size, top, bottom: top + size, spaces: run.spaces?.map((ems) => (ems * run.size) / size) };
  });
}
