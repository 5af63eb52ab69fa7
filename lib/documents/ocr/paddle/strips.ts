import type { Bitmap } from '../bitmap.js';
import { pointOn, type Track } from './tracks.js';

/** The height of picture that the reading network takes. */
export const STRIP_HEIGHT = 48;
/** Darker than this is ink, in a strip that has been evened out. */
export const STRIP_INK = 140;
/** Less than this between ink and paper, as a share of the paper's brightness, is only noise. */
const FAINTEST = 0.08;
/** Thermal print fades along a line, so ink is judged against the darkest within about this many pixels. */
const FADE_REACH = 64;

/** The pixels along a track, straightened. Each is the mean of as many samples as it covers. */
export function cutStrip({ data, width, height }: Bitmap, track: Track): Bitmap {
  const step = track.height / STRIP_HEIGHT;
  const length = Math.max(16, Math.round(track.length / step));
  const samples = Math.min(4, Math.max(1, Math.round(step)));
  const sums = new Float32Array(length * STRIP_HEIGHT);
  const [stepX, stepY] = [(-Math.sin(track.angle) * step) / samples, (Math.cos(track.angle) * step) / samples];
  for (let column = 0; column < length * samples; column++) {
    const [startX, startY] = pointOn(track, ((column + 0.5) / samples - length / 2) * step, -track.height / 2);
    for (let row = 0; row < STRIP_HEIGHT * samples; row++) {
      const x = Math.min(Math.max(startX + (row + 0.5) * stepX - 0.5, 0), width - 1.001);
      const y = Math.min(Math.max(startY + (row + 0.5) * stepY - 0.5, 0), height - 1.001);
      const at = (y | 0) * width + (x | 0);
      const right = x - (x | 0);
      const lower = y - (y | 0);
      const above = (data[at] as number) * (1 - right) + (data[at + 1] as number) * right;
      const below = (data[at + width] as number) * (1 - right) + (data[at + width + 1] as number) * right;
      (sums[((row / samples) | 0) * length + ((column / samples) | 0)] as number) +=
        above * (1 - lower) + below * lower;
    }
  }
  const strip = Buffer.alloc(sums.length);
  for (let at = 0; at < sums.length; at++) strip[at] = (sums[at] as number) / (samples * samples) + 0.5;
  return { data: strip, width: length, height: STRIP_HEIGHT };
}

/** Most pixels are ground, and letters lie to one side of it. The ground is judged piece by piece, for shadows. */
function isLightOnDark({ data, width, height }: Bitmap): boolean {
  let balance = 0;
  for (let left = 0; left < width; left += height) {
    const right = Math.min(width, left + height);
    const counts = new Uint16Array(256);
    for (let y = 4; y < height - 4; y++)
      for (let x = left; x < right; x++) (counts[data[y * width + x] as number] as number)++;
    let rest = ((height - 8) * (right - left)) / 2;
    const ground = counts.findIndex((count) => (rest -= count) <= 0);
    for (let y = height / 3; y < (2 * height) / 3; y++) {
      for (let x = left; x < right; x++) {
        const offset = (data[y * width + x] as number) - ground;
        balance += offset * Math.abs(offset);
      }
    }
  }
  return balance > 0;
}

function slidingMean(values: Float32Array, reach: number): Float32Array {
  return values.map((_, at) => {
    const [from, to] = [Math.max(0, at - reach), Math.min(values.length, at + reach + 1)];
    let total = 0;
    for (let near = from; near < to; near++) total += values[near] as number;
    return total / (to - from);
  });
}

/** Black letters on white, whatever their colours and the light along the line. */
export function evenedOut(strip: Bitmap): Bitmap {
  const { width, height } = strip;
  const data = Buffer.from(strip.data);
  if (isLightOnDark(strip)) for (let at = 0; at < data.length; at++) data[at] = 255 - (data[at] as number);
  const [lightest, darkest] = [new Float32Array(width).fill(1), new Float32Array(width).fill(255)];
  for (let y = 0; y < height; y++) {
    const isInner = y > height / 4 && y < (3 * height) / 4;
    for (let x = 0; x < width; x++) {
      const shade = data[y * width + x] as number;
      if (shade > (lightest[x] as number)) lightest[x] = shade;
      if (isInner && shade < (darkest[x] as number)) darkest[x] = shade;
    }
  }
  const paper = slidingMean(lightest, 3);
  const depths = darkest.map((shade, x) => 1 - shade / (paper[x] as number));
  const usual = Math.max(FAINTEST, depths.toSorted()[Math.floor(0.9 * width)] as number);
  const deepest = depths.map((_, x) => {
    let depth = usual / 2;
    for (let near = Math.max(0, x - FADE_REACH / 2); near < Math.min(width, x + FADE_REACH / 2); near++)
      depth = Math.max(depth, depths[near] as number);
    return depth;
  });
  const ink = slidingMean(deepest, FADE_REACH / 4);
  for (let at = 0; at < data.length; at++) {
    const x = at % width;
    const darkness = (1 - (data[at] as number) / (paper[x] as number)) / (ink[x] as number);
    data[at] = 255 * (1 - Math.min(1, Math.max(0, darkness)));
  }
  return { data, width, height };
}
