import { sum } from '../../formats/pdf/layout/statistics.js';
import { type Bitmap, partOf, rotated } from '../bitmap.js';
import { usualOf } from './find-lines.js';
import type { Track } from './tracks.js';

/** In radians. A smaller lean moves the end of a line by less than a letter's stroke. */
const LEAST_LEAN = 0.002;
/** Lines that differ more than this from the rest are stamps or labels. */
const MOST_DEVIATION = 0.2;

/** Maps a picture to the frame in which its lines are level, so that the cells of a row share a height. */
export class Level {
  /** Clockwise radians. */
  readonly lean: number;
  /** In a photo taken at a slant, lines fan out: this is how their lean changes for each pixel down the page. */
  private readonly fan: number = 0;
  private readonly middle: { x: number; y: number };

  constructor(
    private readonly picture: Bitmap,
    tracks: readonly Track[],
  ) {
    const usual = usualOf(tracks, (track) => track.angle) ?? 0;
    const guides = tracks.filter((track) => Math.abs(track.angle - usual) < MOST_DEVIATION);
    const weightOf = (track: Track): number => (track.length / track.height) ** 2;
    const mean = (valueOf: (track: Track) => number): number =>
      sum(guides, (track) => weightOf(track) * valueOf(track)) / (sum(guides, weightOf) || 1);
    const lean = mean((track) => track.angle);
    this.lean = Math.abs(lean) < LEAST_LEAN || Math.abs(lean) > Math.PI / 4 ? 0 : lean;
    const [xOf, yOf] = [0, 1].map((axis) => (track: Track) => this.turned(track.x, track.y)[axis]!);
    this.middle = { x: mean(xOf!), y: mean(yOf!) };
    const spread = mean((track) => (yOf!(track) - this.middle.y) ** 2);
    const fan = mean((track) => (yOf!(track) - this.middle.y) * (track.angle - lean)) / (spread || 1);
    if (guides.length >= 8 && Math.abs(fan) * Math.sqrt(spread) > 2 * LEAST_LEAN) this.fan = fan;
  }

  point(x: number, y: number): [x: number, y: number] {
    const [across, down] = this.turned(x, y);
    return [across, down - this.fan * (down - this.middle.y) * (across - this.middle.x)];
  }

  /** The inverse of `point`. */
  source(x: number, y: number): [x: number, y: number] {
    return this.turned(x, this.middle.y + (y - this.middle.y) / (1 - this.fan * (x - this.middle.x)), -this.lean);
  }

  /** A bitmap of the picture's size, levelled as a whole. Its lines may still fan out. */
  async apply(bitmap: Bitmap): Promise<Bitmap> {
    if (this.lean === 0) return bitmap;
    const { width, height } = bitmap;
    const turned = await rotated(bitmap, (-this.lean * 180) / Math.PI);
    const [left, top] = [(turned.width - width) >> 1, (turned.height - height) >> 1];
    return partOf(turned, { left, top, right: left + width, bottom: top + height });
  }

  private turned(x: number, y: number, lean = this.lean): [x: number, y: number] {
    const [centreX, centreY] = [this.picture.width / 2, this.picture.height / 2];
    const [cos, sin] = [Math.cos(lean), Math.sin(lean)];
    return [centreX + (x - centreX) * cos + (y - centreY) * sin, centreY + (y - centreY) * cos - (x - centreX) * sin];
  }
}
