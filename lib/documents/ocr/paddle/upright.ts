import type { Turn } from '../../formats/pdf/layout/page.js';
import { sum } from '../../formats/pdf/layout/statistics.js';
import { type Bitmap, rotated } from '../bitmap.js';
import { type Character, readCharacters } from './characters.js';
import { findLines, usualOf } from './find-lines.js';
import { fitStrip } from './fit-strip.js';
import type { Models } from './models.js';
import type { Track } from './tracks.js';
import { SURE } from './words.js';

/** So many lines, cut to so many heights, are read both ways up. */
const SAMPLE_LINES = 3;
const SAMPLE_LENGTH = 10;
/** Digits read almost as well upside down, so a picture is only turned over if that reads clearly better. */
const CLEARLY_BETTER = 1.4;
/** No sample gives this many sure characters upside down. */
const CONVINCING = 18;

export const isVertical = ({ angle }: Track): boolean => Math.abs(Math.sin(angle)) > Math.SQRT1_2;
export const reversed = (track: Track): Track => ({ ...track, angle: track.angle + Math.PI, bend: -track.bend });
export const sureCount = (characters: readonly Character[]): number =>
  characters.filter(({ text, confidence }) => confidence >= SURE && /[\p{L}\d]/u.test(text)).length;

/** Turns a picture so that most of its text is upright, and finds its lines. */
export async function findUpright(
  models: Models,
  picture: Bitmap,
): Promise<{ bitmap: Bitmap; tracks: Track[]; turn: Turn }> {
  const tracks = await findLines(models, picture);
  const isSideways = usualOf(tracks, (track) => Number(isVertical(track))) === 1;
  const samples = tracks
    .filter((track) => isVertical(track) === isSideways)
    .sort((a, b) => b.length / b.height - a.length / a.height)
    .slice(0, 3 * SAMPLE_LINES)
    .map((track) => ({ ...track, length: Math.min(track.length, SAMPLE_LENGTH * track.height) }))
    .map((track) => (isSideways && track.angle > 0 ? reversed(track) : track));
  const counts: [asItLies: number, turnedOver: number][] = [];
  for (const track of samples) {
    const count = async (way: Track): Promise<number> =>
      sureCount(await readCharacters(models, fitStrip(picture, way, [])));
    const asItLies = await count(track);
    counts.push([asItLies, asItLies >= CONVINCING ? 0 : await count(reversed(track))]);
    // The longest lines may be rows of dashes, which tell nothing.
    if (counts.filter((pair) => Math.max(...pair) > 3).length === SAMPLE_LINES) break;
  }
  const isOver =
    sum(counts, ([, over]) => over) > (isSideways ? 1 : CLEARLY_BETTER) * sum(counts, ([lies]) => lies) + 1;
  const turn = ((isSideways ? 90 : 0) + (isOver ? 180 : 0)) as Turn;
  if (turn === 0) return { bitmap: picture, tracks, turn };
  const bitmap = await rotated(picture, turn);
  return { bitmap, tracks: await findLines(models, bitmap), turn };
}
