import type { Blot } from '../blots.js';

/** The band that a line of text runs in, in the picture's pixels. */
export interface Track {
  /** Its centre. */
  x: number;
  y: number;
  /** Clockwise radians. */
  angle: number;
  length: number;
  height: number;
  /** At a distance `d` from the centre, the line lies `bend * d * d` lower. Paper is seldom flat. */
  bend: number;
}

/** The finder marks only the core of a line. This is the margin to give it back, in its area over its outline. */
const MARGIN = 1.6;
/** A core this many times as long as it is thick shows which way its line runs. */
const TELLING_SHAPE = 4;
/** And one this long shows how its line bends. */
const BENDABLE_SHAPE = 20;
/** In heights: a track shorter than the first is joined to one that it is nearer to than the second. */
const SHORT_PIECE = 6;
const JOINING_GAP = 0.45;

/** The direction in which a core is longest, if it is long enough to tell. */
export function directionOf({ pixels }: Blot, width: number): number | undefined {
  let [x, y, xx, yy, xy] = [0, 0, 0, 0, 0];
  for (const at of pixels) {
    const [across, down] = [at % width, Math.floor(at / width)];
    x += across;
    y += down;
    xx += across * across;
    yy += down * down;
    xy += across * down;
  }
  const count = pixels.length;
  [xx, yy, xy] = [xx - (x * x) / count, yy - (y * y) / count, xy - (x * y) / count];
  const difference = Math.hypot(xx - yy, 2 * xy);
  const shape = Math.sqrt((xx + yy + difference) / Math.max(xx + yy - difference, count / 2));
  return shape >= TELLING_SHAPE ? Math.atan2(2 * xy, xx - yy) / 2 : undefined;
}

/** The track around a core that runs at `angle`, in a map that is `scale` times the size of the picture. */
export function trackOf({ pixels }: Blot, width: number, angle: number, scale: number): Track {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const along = Float32Array.from(pixels, (at) => ((at % width) + 0.5) * cos + (Math.floor(at / width) + 0.5) * sin);
  const below = Float32Array.from(pixels, (at) => (Math.floor(at / width) + 0.5) * cos - ((at % width) + 0.5) * sin);
  const start = along.reduce((a, b) => Math.min(a, b));
  const length = along.reduce((a, b) => Math.max(a, b)) - start + 1;
  const middle = start + (length - 1) / 2;
  const thickness = pixels.length / length;

  // A least-squares fit of `below` to the square of the distance from the middle.
  let [square, fourth, offset, product] = [0, 0, 0, 0];
  for (let index = 0; index < pixels.length; index++) {
    const squared = ((along[index] as number) - middle) ** 2;
    square += squared / pixels.length;
    fourth += (squared * squared) / pixels.length;
    offset += (below[index] as number) / pixels.length;
    product += (squared * (below[index] as number)) / pixels.length;
  }
  const bend = length > BENDABLE_SHAPE * thickness ? (product - square * offset) / (fourth - square * square) : 0;
  offset -= bend * square;

  const margin = (MARGIN * length * thickness) / (2 * (length + thickness));
  return {
    x: (middle * cos - offset * sin) / scale,
    y: (middle * sin + offset * cos) / scale,
    angle,
    length: (length + 2 * margin) / scale,
    height: (thickness + 2 * margin) / scale,
    bend: bend * scale,
  };
}

/** Where in the picture the point is that lies `along` the track from its centre, and `below` its middle. */
export function pointOn(track: Track, along: number, below: number): [x: number, y: number] {
  const [cos, sin] = [Math.cos(track.angle), Math.sin(track.angle)];
  const offset = below + track.bend * along * along;
  return [track.x + along * cos - offset * sin, track.y + along * sin + offset * cos];
}

/** How far `other`'s centre lies along `track` and below its middle, and the gap between their ends. */
export function offsetOf(track: Track, other: Track): { along: number; below: number; gap: number } {
  const [cos, sin] = [Math.cos(track.angle), Math.sin(track.angle)];
  const along = (other.x - track.x) * cos + (other.y - track.y) * sin;
  const below = (other.y - track.y) * cos - (other.x - track.x) * sin - track.bend * along * along;
  return { along, below, gap: Math.abs(along) - (track.length + other.length) / 2 };
}

/** The finder can break a line at a faint point or a wide space, even within a number. Short pieces are joined on. */
export function withPiecesJoined(tracks: readonly Track[]): Track[] {
  const joined: Track[] = [];
  for (const piece of tracks.toSorted((a, b) => b.length - a.length)) {
    const continues = (track: Track): boolean => {
      const { below, gap } = offsetOf(track, piece);
      const isAlike = piece.height < 1.5 * track.height && Math.abs(piece.angle - track.angle) < 0.2;
      // A full stop or a comma lies lower than the middle of its line.
      const isMark = Math.max(piece.length, piece.height) < 0.8 * track.height;
      return (
        (isMark || isAlike) && Math.abs(below) < (isMark ? 0.5 : 0.3) * track.height && gap < JOINING_GAP * track.height
      );
    };
    const track = piece.length < SHORT_PIECE * piece.height ? joined.find(continues) : undefined;
    if (!track) joined.push({ ...piece });
    else {
      const { along, gap } = offsetOf(track, piece);
      const added = Math.max(0, gap + piece.length);
      [track.x, track.y] = pointOn(track, (Math.sign(along) * added) / 2, 0);
      track.length += added;
    }
  }
  return joined.sort((a, b) => a.y - b.y);
}
