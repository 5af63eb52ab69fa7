import type { InputUrl } from './ffmpeg/commands.js';
import type { Job } from './ffmpeg/run-ffmpeg.js';
import { decodeExcerptToMono, decodeMp3ToMono } from './mono.js';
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
/** High enough to keep the hiss of an s, which is no pause. */
const LISTENING_RATE = 16_000;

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
  const samples = await decodeMp3ToMono(job, joinFrames(frames), sampleRate);
  const pause = lastPause(powerByStep(samples.subarray(trim.leading), step), stepsBack);
  return pause === undefined ? end : from + pause * step;
}

/** The same for a recording that is not being decoded. Times are seconds. */
export async function seekToPause(
  job: Job,
  url: InputUrl,
  { start, end }: { start: number; end: number },
): Promise<number> {
  const stepsBack = Math.floor(Math.min(LOOK_BACK_SECONDS, (end - start) / 2) / STEP_SECONDS);
  const from = end - stepsBack * STEP_SECONDS;
  const excerpt = { start: from, seconds: (stepsBack + Math.max(...PAUSE_LENGTHS)) * STEP_SECONDS };
  const samples = await decodeExcerptToMono(job, url, excerpt, LISTENING_RATE);
  const pause = lastPause(powerByStep(samples, STEP_SECONDS * LISTENING_RATE), stepsBack);
  return pause === undefined ? end : from + pause * STEP_SECONDS;
}

function powerByStep(samples: Int16Array, step: number): number[] {
  return Array.from({ length: Math.floor(samples.length / step) }, (_, index) => {
    let sum = 0;
    for (let at = index * step; at < (index + 1) * step; at++) sum += samples[at]! ** 2;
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
