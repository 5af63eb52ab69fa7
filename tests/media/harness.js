import { randomUUID } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import { copyFile, mkdtemp, readdir, rm } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createMediaSplitter } from '#lib/media/splitter.js';
import { listen, recordWith, WORD_PERIOD_SECONDS, WORD_SECONDS, wordsIn } from '../support/recordings.js';

export const splitter = createMediaSplitter({ ffmpegPath: process.env.FFMPEG_PATH, warn() {} });
export const bundledFfmpeg = createRequire(import.meta.url)('@ffmpeg-installer/ffmpeg').path;
export const fallback = createMediaSplitter({ ffmpegPath: bundledFfmpeg, warn() {} });
export const BOTH_FFMPEGS = [
  ['found', splitter],
  ['bundled', fallback],
];

// A static build starts many times faster than a system's, and these tests make and decode hundreds of files.
recordWith(bundledFfmpeg);

const folder = await mkdtemp(join(tmpdir(), 'media-test-'));
afterAll(() => rm(folder, { recursive: true, force: true }));

/** A fresh path with no extension, as uploads have. */
export function scratchPath() {
  return join(folder, randomUUID());
}

/** Splits, keeping a copy of each chunk, and checks that nothing is left in the work folder, whatever the outcome. */
export async function split(input, { using = splitter, ...options } = {}) {
  const workDir = scratchPath();
  mkdirSync(workDir);
  const result = { chunks: [], warnings: [] };
  try {
    await using.split({
      input: typeof input === 'string' ? { path: input } : input,
      workDir,
      profile: 'source',
      onPlan: (count) => (result.planned = count),
      onWarning: (message) => result.warnings.push(message),
      async onChunk(chunk) {
        const path = scratchPath();
        await copyFile(chunk.path, path);
        result.chunks[chunk.index] = { ...chunk, path };
      },
      ...options,
    });
    return result;
  } finally {
    expect(await readdir(workDir)).toEqual([]);
  }
}

/** Decodes the chunks, checks each against its stated offset and duration, and resolves to the words they hold. */
export async function listenToChunks(chunks, { withinSeconds = 0.005 } = {}) {
  const heard = await Promise.all(chunks.map((chunk) => listen(chunk.path)));
  return chunks.flatMap(({ offset, duration }, index) => {
    expect(Math.abs(heard[index].seconds - duration)).toBeLessThan(withinSeconds);
    expect(offset).toBeCloseTo(index === 0 ? 0 : chunks[index - 1].offset + chunks[index - 1].duration, 6);
    return heard[index].words.map(({ word, start, end }) => ({ word, start: offset + start, end: offset + end }));
  });
}

/** Every word of the recording is in the chunks once, whole and at its true time. */
export async function expectWholeRecording(chunks, seconds, options) {
  const words = await listenToChunks(chunks, options);
  expect(words.map(({ word }) => word)).toEqual(wordsIn(seconds));
  words.forEach(({ start, end }, index) => {
    expect(Math.abs(start - index * WORD_PERIOD_SECONDS)).toBeLessThan(0.1);
    expect(end - start).toBeCloseTo(WORD_SECONDS, 1);
  });
  const last = chunks.at(-1);
  expect(Math.abs(last.offset + last.duration - seconds)).toBeLessThan(0.1 * chunks.length);
}
