// The finder passes over lone marks: a table's single digits and dashes, a list's bullets. They are found by their ink.
import {
  areaOf,
  boundsOf,
  type Box,
  centreOf,
  heightOf,
  holdsCentreOf,
  horizontalOverlap,
  middleOf,
  type Run,
  verticalOverlap,
  widthOf,
} from '../../formats/pdf/layout/page.js';
import { type Bitmap, erase, INK } from '../bitmap.js';
import { type Blot, blotsOf } from '../blots.js';
import type { Level } from './level.js';
import type { Track } from './tracks.js';

/** More loose marks than this are a picture or noise. */
const MOST_BLOTS = 3000;
const MOST_MARKS = 300;

interface Overlooked {
  /** Marks that need no reading. */
  signs: Run[];
  tracks: Track[];
}

/** Marks that lie within a letter's width of each other, together. */
function clustersOf(blots: readonly Blot[], em: number): { box: Box; blots: Blot[] }[] {
  const clusters: { box: Box; blots: Blot[] }[] = [];
  for (const blot of blots.toSorted((a, b) => a.left - b.left)) {
    const near = clusters.find(
      ({ box }) => horizontalOverlap(box, blot) > -0.5 * em && verticalOverlap(box, blot) > -0.15 * em,
    );
    if (near) [near.box, near.blots] = [boundsOf([near.box, blot]), [...near.blots, blot]];
    else clusters.push({ box: boundsOf([blot]), blots: [blot] });
  }
  return clusters;
}

/** `paper` is the level page, whitened and without its rules. What `runs` cover is wiped from it. */
export function overlookedMarks(paper: Bitmap, runs: readonly Run[], level: Level, em: number): Overlooked {
  for (const run of runs) erase(paper, run, 0.2 * run.size);
  const mask = new Uint8Array(paper.data.length);
  for (let at = 0; at < mask.length; at++) if ((paper.data[at] as number) < INK) mask[at] = 1;
  const blots = blotsOf(mask, paper.width).filter(
    (blot) => blot.pixels.length > 0.008 * em * em && Math.max(widthOf(blot), heightOf(blot)) < 3 * em,
  );
  const text = boundsOf(runs);
  const found: Overlooked = { signs: [], tracks: [] };
  for (const { box, blots: own } of blots.length > MOST_BLOTS ? [] : clustersOf(blots, em)) {
    const row = runs.filter((run) => run.angle === 0 && Math.abs(middleOf(run) - middleOf(box)) < 0.35 * run.size);
    const next = row.filter((run) => run.left > box.right).sort((a, b) => a.left - b.left)[0];
    const isApart = row.every((run) => horizontalOverlap(run, box) < -0.3 * em);
    const [width, height] = [widthOf(box) / em, heightOf(box) / em];
    const isSolid = own.length === 1 && own[0]!.pixels.length > 0.65 * areaOf(box);
    const sign = (text: string, beside: Run): number =>
      found.signs.push({ ...beside, text, left: box.left, right: box.right, bold: false });
    if (
      isSolid &&
      next &&
      next.left - box.right < 3 * em &&
      height > 0.18 &&
      height < 0.55 &&
      Math.abs(width / height - 1) < 0.35
    )
      sign('•', next);
    else if (
      isSolid &&
      row[0] &&
      isApart &&
      holdsCentreOf(text, box) &&
      height < 0.16 &&
      width > 0.22 &&
      width < 1.2 &&
      width > 2.5 * height
    )
      sign('-', row[0]);
    else if (isApart && height > 0.45 && height < 1.2 && (row.length > 0 || own.length < 4)) {
      const [x, y] = level.source(centreOf(box), middleOf(box));
      const margin = 0.3 * heightOf(box);
      found.tracks.push({
        x,
        y,
        angle: level.lean,
        length: widthOf(box) + margin,
        height: heightOf(box) + margin,
        bend: 0,
      });
    }
  }
  return found.tracks.length > MOST_MARKS ? { ...found, tracks: [] } : found;
}
