import { type Bitmap, bitmapOf, eachStroke, imageOf, largestScale, resized } from './bitmap.js';

/** The paper's shade is measured in about this many tiles along the longer side. */
const TILES = 60;
/** Darker than this is a picture or a filled band, not paper in shadow. */
const DARKEST_PAPER = 70;
/** In pixels: the strokes of body text scanned at 300 dots an inch, which Tesseract reads best. */
const IDEAL_STROKE = 4;

/** Letters are the few pixels that differ much from those around them; this asks which way they differ. */
function isLightOnDark({ data, width, height }: Bitmap): boolean {
  const tile = Math.max(24, Math.round(Math.max(width, height) / TILES));
  let skew = 0;
  let brightness = 0;
  let count = 0;
  for (let y = 0; y < height; y += 3) {
    for (let x = 0; x + tile <= width; x += tile) {
      const start = y * width + x;
      let mean = 0;
      for (let at = start; at < start + tile; at++) mean += data[at] as number;
      mean /= tile;
      for (let at = start; at < start + tile; at++) {
        const offset = (data[at] as number) - mean;
        skew += offset * offset * offset;
      }
      brightness += mean;
      count++;
    }
  }
  return skew > 0 && brightness < 150 * count;
}

async function paperShade(bitmap: Bitmap): Promise<Buffer> {
  const { data, width, height } = bitmap;
  const tile = Math.max(24, Math.round(Math.max(width, height) / TILES));
  const tiles = { width: Math.ceil(width / tile), height: Math.ceil(height / tile) };
  const brightest = Buffer.alloc(tiles.width * tiles.height, DARKEST_PAPER);
  for (let y = 0; y < height; y += 2) {
    for (let x = 0; x < width; x += 2) {
      const at = ((y / tile) | 0) * tiles.width + ((x / tile) | 0);
      const value = data[y * width + x] as number;
      if (value > (brightest[at] as number)) brightest[at] = value;
    }
  }
  return (await bitmapOf(resized(imageOf({ data: brightest, ...tiles }), width, height))).data;
}

/** Dark text on evenly white paper, whatever the lighting or the colour scheme. */
export async function whitened(bitmap: Bitmap): Promise<Bitmap> {
  const source = isLightOnDark(bitmap) ? await bitmapOf(imageOf(bitmap).negate()) : bitmap;
  const data = await paperShade(source);
  for (let at = 0; at < data.length; at++) {
    const value = source.data[at] as number;
    const paper = data[at] as number;
    data[at] = value >= paper ? 255 : (value * 255) / paper;
  }
  return { ...source, data };
}

/** How much to enlarge the small type of a screenshot, or shrink a close-up. */
export function readingScale(bitmap: Bitmap): number {
  const counts = new Array<number>(80).fill(0);
  let total = 0;
  eachStroke(bitmap, 'across', (_, start, end) => {
    if (end - start >= counts.length) return;
    counts[end - start] = (counts[end - start] as number) + 1;
    total++;
  });
  let seen = 0;
  const stroke = counts.findIndex((count) => (seen += count) >= total / 2);
  if (stroke > 3 * IDEAL_STROKE) return (2 * IDEAL_STROKE) / stroke;
  const roomy = Math.min(largestScale(bitmap.width, bitmap.height), Math.sqrt(12e6 / bitmap.data.length));
  return stroke > 0 && stroke <= IDEAL_STROKE / 2 && roomy > 1.3 ? Math.min(roomy, stroke === 1 ? 3 : 2) : 1;
}
