import { centreOf, middleOf, widthOf } from '../../formats/pdf/layout/page.js';
import { median, sum } from '../../formats/pdf/layout/statistics.js';
import { type Bitmap, bitmapOf, imageOf, resized } from '../bitmap.js';
import { type Blot, blotsOf } from '../blots.js';
import type { Models } from './models.js';
import { directionOf, type Track, trackOf, withPiecesJoined } from './tracks.js';

/** Enough for the body text of a full page. The finder's time and memory follow the number of pixels. */
const USUAL_PIXELS = 1_000_000;
/** A long screenshot or till roll is not made narrower than this. */
const NARROWEST = 640;
/** Bounds the time that a poster full of small print takes. */
const MOST_PIXELS = 12_000_000;
const MOST_ENLARGEMENT = 2;
/** In the finder's pixels: the heights of track that it finds well, and the one to aim for when they are outside. */
const LOWEST = 12;
const HIGHEST = 70;
const IDEAL = 20;
/** A larger picture goes to the finder in tiles, which share a rim so that no line is judged at an edge. */
const TILE_PIXELS = 1_100_000;
const WIDEST_TILE = 1600;
const RIM = 32;
/** The chance at which a pixel counts as text, and the mean that a core needs. */
const TEXT_PIXEL = 0.3;
const TEXT_CORE = 0.55;
/** A tile whose shades all lie this close together is blank. */
const LEAST_CONTRAST = 16;
/** Capitals and descenders tilt a line of up to this many heights, so it is taken to run as its neighbours do. */
const SHORT_LINE = 7;
/** Unless it differs from them by more radians than this. */
const OWN_WAY = 0.15;

const inSteps = (side: number): number => Math.ceil(side / 32) * 32;

function isBlank({ data }: Bitmap): boolean {
  const first = data[0] as number;
  return data.every((value) => Math.abs(value - first) < LEAST_CONTRAST);
}

/** Past the edge of the picture, its last pixels are repeated. */
function tileOf({ data, width, height }: Bitmap, left: number, top: number, across: number, down: number): Bitmap {
  const tile = Buffer.alloc(across * down);
  for (let y = 0; y < down; y++) {
    const row = Math.min(top + y, height - 1) * width;
    const copied = data.copy(tile, y * across, row + left, row + Math.min(width, left + across));
    tile.fill(data[row + width - 1] as number, y * across + copied, (y + 1) * across);
  }
  return { data: tile, width: across, height: down };
}

/** Where equal tiles of at most `longest` start along a side, and their length. */
function tiling(side: number, longest: number): { starts: number[]; length: number } {
  const count = Math.max(1, Math.ceil((side - 2 * RIM) / (longest - 2 * RIM)));
  const length = inSteps((side + (count - 1) * 2 * RIM) / count);
  return { starts: Array.from({ length: count }, (_, index) => index * (length - 2 * RIM)), length };
}

async function textChances(models: Models, bitmap: Bitmap): Promise<Float32Array> {
  const { width, height } = bitmap;
  const chances = new Float32Array(width * height);
  const columns = tiling(width, WIDEST_TILE);
  const rows = tiling(height, TILE_PIXELS / columns.length);
  for (const top of rows.starts) {
    for (const left of columns.starts) {
      const tile = tileOf(bitmap, left, top, columns.length, rows.length);
      if (isBlank(tile)) continue;
      const { data } = await models.findText(tile);
      const [from, to] = [left && RIM, Math.min(tile.width, width - left)];
      for (let y = top && RIM; y < Math.min(tile.height, height - top); y++)
        chances.set(data.subarray(y * tile.width + from, y * tile.width + to), (top + y) * width + left + from);
    }
  }
  return chances;
}

async function tracksAt(models: Models, picture: Bitmap, scale: number): Promise<Track[]> {
  const bitmap = await bitmapOf(resized(imageOf(picture), picture.width * scale, picture.height * scale));
  const chances = await textChances(models, bitmap);
  const mask = new Uint8Array(chances.length);
  for (let at = 0; at < mask.length; at++) if ((chances[at] as number) > TEXT_PIXEL) mask[at] = 1;
  const isText = ({ pixels }: Blot): boolean =>
    pixels.length >= 8 && pixels.reduce((total, at) => total + (chances[at] as number), 0) > TEXT_CORE * pixels.length;
  const cores = blotsOf(mask, bitmap.width)
    .filter(isText)
    .map((core) => ({ core, direction: directionOf(core, bitmap.width) }));

  const guides = cores.filter(({ core, direction }) => Math.abs(direction ?? Infinity) < 1 && widthOf(core) > 40);
  const directionNear = (core: Blot): number => {
    // The longer a line, the better it shows the direction, and so the further off it may be.
    const distance = ({ core: other }: { core: Blot }): number =>
      Math.hypot(centreOf(other) - centreOf(core), 2 * (middleOf(other) - middleOf(core)), 100) / widthOf(other);
    const nearest = guides
      .map((guide) => ({ ...guide, distance: distance(guide) }))
      .sort((a, b) => a.distance - b.distance);
    return median(nearest.slice(0, 5).map(({ direction }) => direction ?? 0));
  };
  const tracks = cores.map(({ core, direction }) => {
    const own = direction === undefined ? undefined : trackOf(core, bitmap.width, direction, scale);
    if (own && own.length > SHORT_LINE * own.height) return own;
    const near = directionNear(core);
    return own && Math.abs(own.angle - near) > OWN_WAY ? own : trackOf(core, bitmap.width, near, scale);
  });
  return withPiecesJoined(tracks);
}

/** The value that half of all the length of the tracks is below. */
export function usualOf(tracks: readonly Track[], valueOf: (track: Track) => number): number | undefined {
  let rest = sum(tracks, (track) => track.length / track.height) / 2;
  const sorted = tracks.toSorted((a, b) => valueOf(a) - valueOf(b));
  const middle = sorted.find((track) => (rest -= track.length / track.height) <= 0);
  return middle && valueOf(middle);
}

/** Finds every line of text. A first look shows how large the text is, and so whether it needs a second. */
export async function findLines(models: Models, picture: Bitmap): Promise<Track[]> {
  const { width, height } = picture;
  const largest = Math.min(MOST_ENLARGEMENT, Math.sqrt(MOST_PIXELS / (width * height)));
  const wanted = Math.max(Math.sqrt(USUAL_PIXELS / (width * height)), Math.min(1, NARROWEST / Math.min(width, height)));
  const scale = Math.min(wanted, largest, 1.5);
  const tracks = await tracksAt(models, picture, scale);
  const usual = usualOf(tracks, (track) => track.height);
  if (usual === undefined) return scale < 0.5 ? tracksAt(models, picture, 2 * scale) : [];
  const better = Math.min(largest, IDEAL / usual);
  const isTooSmall = usual * scale < LOWEST && better > 1.2 * scale;
  return isTooSmall || usual * scale > HIGHEST ? tracksAt(models, picture, better) : tracks;
}
