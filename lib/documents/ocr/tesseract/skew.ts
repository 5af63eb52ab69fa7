import { type Bitmap, INK } from '../bitmap.js';

const MOST_POINTS = 60_000;
const STEEPEST = 15;

/** The upper left corners of strokes, so that solid areas and rules weigh next to nothing. */
function inkPoints({ data, width, height }: Bitmap): [number, number][] {
  const isCorner = (at: number): boolean =>
    (data[at] as number) < INK && (data[at - 1] as number) >= INK && (data[at - width] as number) >= INK;
  let total = 0;
  for (let at = width + 1; at < width * height; at++) if (isCorner(at)) total++;
  const every = Math.ceil(total / MOST_POINTS);
  const points: [number, number][] = [];
  for (let at = width + 1, seen = 0; at < width * height; at++) {
    if (isCorner(at) && seen++ % every === 0) points.push([at % width, Math.floor(at / width)]);
  }
  return points;
}

/** Seen along its lines, a page's ink falls into sharp bands. */
function sharpness(points: readonly [number, number][], degrees: number, reach: number): number {
  const [sin, cos] = [Math.sin((degrees * Math.PI) / 180), Math.cos((degrees * Math.PI) / 180)];
  const bands = new Float64Array(reach + 1);
  for (const point of points) (bands[(point[1] * cos - point[0] * sin + reach) >> 1] as number)++;
  let total = 0;
  for (let band = 4; band < bands.length; band++) total += ((bands[band] as number) - (bands[band - 4] as number)) ** 2;
  return total;
}

/** `degrees` is how far clockwise the lines lean from the nearest axis; `sideways` when that is the vertical one. */
export function skewOf(bitmap: Bitmap): { degrees: number; sideways: boolean } {
  const points = inkPoints(bitmap);
  const measure = (degrees: number): number => sharpness(points, degrees, bitmap.width + bitmap.height);
  const sharpest = (centre: number, range: number, step: number): { degrees: number; value: number } => {
    let best = { degrees: centre, value: measure(centre) * 1.03 };
    for (let degrees = centre - range; degrees <= centre + range; degrees += step) {
      const value = measure(degrees);
      if (value > best.value) best = { degrees, value };
    }
    return best;
  };
  const [level, turned] = [sharpest(0, STEEPEST, 0.5), sharpest(90, STEEPEST, 0.5)];
  const sideways = turned.value > level.value;
  const degrees = sharpest((sideways ? turned : level).degrees, 0.4, 0.1).degrees - (sideways ? 90 : 0);
  // A word or two is too little to measure by.
  return { degrees: points.length < 120 ? 0 : degrees, sideways };
}
