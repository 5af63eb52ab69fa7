import { open, readFile } from 'node:fs/promises';
import sharp, { type Sharp } from 'sharp';
import { ServiceError } from '../../errors.js';
import { DOCUMENT_LIMITS } from '../../limits.js';
import { type Bitmap, bitmapOf, largestScale, resized } from './bitmap.js';

/** The pages of a picture file, decoded one at a time. */
export interface Frames {
  count: number;
  bitmap(index: number): Promise<Bitmap>;
}

function mustFit(width: number, height: number): void {
  if (width * height <= DOCUMENT_LIMITS.pixels) return;
  const limit = DOCUMENT_LIMITS.pixels.toLocaleString('en');
  throw new ServiceError(
    'limit_exceeded',
    `The picture is ${width} by ${height} pixels; the limit is ${limit} pixels.`,
  );
}

/** Transparent parts become white, unless the ink is white too. */
async function flattened(image: Sharp, width: number, height: number): Promise<Bitmap> {
  const scale = Math.min(1, largestScale(width, height));
  const on = (background: string): Promise<Bitmap> =>
    bitmapOf(resized(image.clone().flatten({ background }), width * scale, height * scale));
  const bitmap = await on('white');
  return bitmap.data.some((value) => value < 200) ? bitmap : on('black');
}

const fromPixels = (data: Uint8ClampedArray, width: number, height: number): Promise<Bitmap> =>
  flattened(
    sharp(Buffer.from(data.buffer, data.byteOffset, data.byteLength), {
      raw: { width, height, channels: 4 },
      limitInputPixels: false,
    }),
    width,
    height,
  );

/** The prebuilt libvips has no HEVC decoder. */
async function heic(path: string): Promise<Bitmap> {
  const { default: decode } = await import('heic-decode');
  const frames = await decode.all({ buffer: await readFile(path) });
  try {
    const [frame] = frames;
    mustFit(frame.width, frame.height);
    return await fromPixels((await frame.decode()).data, frame.width, frame.height);
  } finally {
    frames.dispose();
  }
}

/** Nor does it read BMP, which the canvas library does. */
async function bmp(path: string, header: Buffer): Promise<Bitmap> {
  const isOs2 = header.readUInt32LE(14) === 12;
  if (isOs2) mustFit(header.readUInt16LE(18), header.readUInt16LE(20));
  else mustFit(Math.abs(header.readInt32LE(18)), Math.abs(header.readInt32LE(22)));
  const { createCanvas, loadImage } = await import('@napi-rs/canvas');
  const image = await loadImage(await readFile(path));
  const context = createCanvas(image.width, image.height).getContext('2d');
  context.drawImage(image, 0, 0);
  return fromPixels(context.getImageData(0, 0, image.width, image.height).data, image.width, image.height);
}

async function page(path: string, index: number): Promise<Bitmap> {
  const image = sharp(path, { page: index, autoOrient: true, limitInputPixels: false, failOn: 'error' });
  const { width, height } = (await image.metadata()).autoOrient;
  mustFit(width, height);
  return flattened(image, width, height);
}

export async function framesOf(path: string): Promise<Frames> {
  const file = await open(path);
  const { buffer: header } = await file.read(Buffer.alloc(32), 0, 32, 0).finally(() => file.close());
  const start = header.toString('latin1');
  if (start.startsWith('BM')) return { count: 1, bitmap: () => bmp(path, header) };
  if (/^.{4}ftyp(?:hei[cx]|hev[cx]|m[is]f1(?!.*avif))/s.test(start)) return { count: 1, bitmap: () => heic(path) };
  const { format, pages = 1 } = await sharp(path, { limitInputPixels: false }).metadata();
  // In other formats further frames are an animation, not pages.
  return { count: format === 'tiff' ? pages : 1, bitmap: (index) => page(path, index) };
}
