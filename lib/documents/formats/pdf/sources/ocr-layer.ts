import { areaOf, type Box, holdsCentreOf, widthOf } from '../layout/page.js';
import { sum } from '../layout/statistics.js';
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
  return sum(pictures, areaOf) > SMALLEST_SCAN * areaOf(sheet) && onPictures(unpainted) > Math.max(length / 2, onPictures(painted));
}
