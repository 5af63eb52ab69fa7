import sharp, { type Sharp } from 'sharp';
import type { Box } from '../formats/pdf/layout/page.js';

/** One byte a pixel, from 0 for black to 255 for white. */
export interface Bitmap {
  data: Buffer;
  width: number;
  height: number;
}

/** Pixels darker than this are ink, once the paper has been made white. */
export const INK = 170;
/** A4 at 450 dots an inch; Tesseract's memory grows with every pixel. */
const MOST_PIXELS = 20_000_000;
/** Tesseract keeps coordinates in 16 bits. */
const LONGEST_SIDE = 30_000;

// A picture is read once, so libvips' cache would only hold memory and open files.
sharp.cache(false);

export function largestScale(width: number, height: number): number {
  return Math.min(Math.sqrt(MOST_PIXELS / (width * height)), LONGEST_SIDE / Math.max(width, height));
}

export async function bitmapOf(image: Sharp): Promise<Bitmap> {
  const { data, info } = await image.toColourspace('b-w').raw({ depth: 'uchar' }).toBuffer({ resolveWithObject: true });
  return { data, width: info.width, height: info.height };
}

export const imageOf = ({ data, width, height }: Bitmap): Sharp => sharp(data, { raw: { width, height, channels: 1 } });

export function resized(image: Sharp, width: number, height: number): Sharp {
  return image.resize(Math.max(1, Math.round(width)), Math.max(1, Math.round(height)), { fit: 'fill' });
}

export async function rotated(bitmap: Bitmap, degrees: number): Promise<Bitmap> {
  return degrees === 0 ? bitmap : bitmapOf(imageOf(bitmap).rotate(degrees, { background: 'white' }));
}

export function erase({ data, width, height }: Bitmap, box: Box, margin: number): void {
  const [left, right] = [Math.max(0, Math.floor(box.left - margin)), Math.min(width, Math.ceil(box.right + margin))];
  if (right <= left) return;
  for (let y = Math.max(0, Math.floor(box.top - margin)); y < Math.min(height, box.bottom + margin); y++) {
    data.fill(255, y * width + left, y * width + right);
  }
}

export function inkCount({ data }: Bitmap): number {
  let count = 0;
  for (let at = 0; at < data.length; at++) if ((data[at] as number) < INK) count++;
  return count;
}

/** Calls `visit` for every unbroken stretch of ink along the rows, or down the columns. */
export function eachStroke(
  { data, width, height }: Bitmap,
  direction: 'across' | 'down',
  visit: (line: number, start: number, end: number) => void,
): void {
  const [lines, length, lineStep, step] =
    direction === 'across' ? [height, width, width, 1] : [width, height, 1, width];
  for (let line = 0; line < lines; line++) {
    let start = -1;
    for (let at = 0; at <= length; at++) {
      const inked = at < length && (data[line * lineStep + at * step] as number) < INK;
      if (inked && start < 0) start = at;
      else if (!inked && start >= 0) {
        visit(line, start, at);
        start = -1;
      }
    }
  }
}

/** Mostly one light shade, with sharp dark marks on it. */
export function isMarkedPaper({ data }: Bitmap): boolean {
  let [light, marks] = [0, 0];
  for (let at = 2; at < data.length; at++) {
    if ((data[at] as number) > 150) light++;
    if ((data[at - 2] as number) - (data[at] as number) > 70) marks++;
  }
  return light > 0.7 * data.length && marks > 0.0005 * data.length;
}

/** A copy of the pixels in a box of whole numbers. Those outside the bitmap are white. */
export function partOf({ data, width, height }: Bitmap, { left, top, right, bottom }: Box): Bitmap {
  const length = right - left;
  const part = Buffer.alloc(length * (bottom - top), 255);
  const [from, to] = [Math.max(0, left), Math.min(width, right)];
  for (let y = Math.max(0, top); y < Math.min(height, bottom) && from < to; y++)
    data.copy(part, (y - top) * length + from - left, y * width + from, y * width + to);
  return { data: part, width: length, height: bottom - top };
}

export const columnsOf = (bitmap: Bitmap, left: number, right: number): Bitmap =>
  partOf(bitmap, { left, top: 0, right, bottom: bitmap.height });
