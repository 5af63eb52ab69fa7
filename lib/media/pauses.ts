import { decodeMp3Command } from './ffmpeg/commands.js';
import { type Job, runFfmpeg } from './ffmpeg/run-ffmpeg.js';
import type { FrameWindow } from './mp3/frame-window.js';
import { joinFrames } from './mp3/frames.js';

/** Anyone who speaks draws breath within this time. */
const LOOK_BACK_SECONDS = 30;
const STEP_SECONDS = 0.01;
/** In steps. First a pause longer than any silence inside a word; failing that, a gap between hurried words. */
const PAUSE_LENGTHS = [24, 10];
/** Ratios of power. A pause is at least 10 dB below the speech around it, and 30 dB below is silent in any room. */
const PAUSE_BELOW_SPEECH = 0.1;
const SILENT_BELOW_SPEECH = 0.001;
const NEAR_QUIETEST = 3;

/** Moves a cut back to the nearest pause in the second half of its chunk, or leaves it if there is none. */
export async function moveToPause(
  job: Job,
  window: FrameWindow,
  chunk: { start: number; end: number; sampleRate: number },
): Promise<number> {
  const { start, end, sampleRate } = chunk;
  const step = Math.round(STEP_SECONDS * sampleRate);
  const stepsBack = Math.floor(Math.min(LOOK_BACK_SECONDS * sampleRate, (end - start) / 2) / step);
  const from = end - stepsBack * step;
  const { frames, trim } = window.excerpt(from, end + Math.max(...PAUSE_LENGTHS) * step);
  const pcm = await runFfmpeg(job, decodeMp3Command({ sampleRate, channels: 1 }), { stdin: [joinFrames(frames)] });
  const pause = lastPause(powerByStep(pcm.subarray(2 * trim.leading), step), stepsBack);
  return pause === undefined ? end : from + pause * step;
}

function powerByStep(pcm: Buffer, step: number): number[] {
  const samples = new DataView(pcm.buffer, pcm.byteOffset, pcm.length);
  return Array.from({ length: Math.floor(pcm.length / 2 / step) }, (_, index) => {
    let sum = 0;
    for (let at = index * step; at < (index + 1) * step; at++) sum += samples.getInt16(2 * at, true) ** 2;
    return sum / step;
  });
}

/** The middle of the last pause up to step `latest`. Levels are relative, so quiet and noisy recordings both work. */
function lastPause(powers: number[], latest: number): number | undefined {
  const speech = powers.toSorted((a, b) => a - b)[Math.floor(powers.length * 0.9)] ?? 0;
  for (const length of PAUSE_LENGTHS) {
    const half = length / 2;
    const levels = Array.from(
      { length: Math.min(latest + half, powers.length) - length + 1 },
      (_, first) => powers.slice(first, first + length).reduce((sum, power) => sum + power) / length,
    );
    const quiet = Math.max(Math.min(...levels) * NEAR_QUIETEST, speech * SILENT_BELOW_SPEECH);
    const first = levels.findLastIndex((level) => level <= Math.min(quiet, speech * PAUSE_BELOW_SPEECH));
    if (first >= 0) return first + half;
  }
  return undefined;
}
