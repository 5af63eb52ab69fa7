import { mkdirSync } from 'node:fs';
import { appendFile, readdir, readFile, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { jest } from '@jest/globals';
import { MEDIA_LIMITS } from '#lib/limits.js';
import { decodeSamples, ffmpeg, listen, makeRecording, rangeSourceOf, wordsIn } from '../support/recordings.js';
import { expectWholeRecording, fallback, scratchPath, split, splitter } from './harness.js';

const SECONDS = 7.7;
// Cuts in the pauses after the third and the sixth word.
const chunkSeconds = 3.2;
const copy = (input, options) => split(input, { profile: 'copy', chunkSeconds, using: fallback, ...options });
const record = (args, video) => makeRecording(scratchPath(), { seconds: SECONDS, args, video });

afterEach(() => jest.restoreAllMocks());

/** The checksum of each packet of sound. */
async function packetsOf(path) {
  const listing = await ffmpeg(['-i', path, '-map', '0:a', '-c', 'copy', '-f', 'framecrc', 'pipe:1']);
  return [...listing.toString().matchAll(/^0,.*?(0x\w+)/gm)].map((match) => match[1]);
}

test.each([
  { name: 'AAC in a video', args: '-f mp4 -c:v mpeg4', video: true, type: '.m4a audio/mp4' },
  { name: 'AAC in QuickTime', args: '-f mov -c:a aac', type: '.m4a audio/mp4', isVerbatim: true },
  { name: 'MP3 in an MP4', args: '-f mp4 -c:a libmp3lame', type: '.mp3 audio/mpeg', withinSeconds: 0.12 },
  { name: 'bare AAC', args: '-f adts', type: '.m4a audio/mp4' },
  { name: 'AAC in MPEG-TS', args: '-f mpegts -c:a aac', video: true, type: '.m4a audio/mp4' },
  { name: 'Opus in Ogg', args: '-f ogg -c:a libopus -ar 48000', type: '.ogg audio/ogg', isVerbatim: true },
  {
    name: "a browser's WebM",
    args: '-f webm -live 1 -c:a libopus -ar 48000',
    type: '.webm audio/webm',
    isVerbatim: true,
  },
  { name: 'Vorbis', args: '-f ogg -c:a libvorbis', type: '.webm audio/webm', isVerbatim: true },
  { name: 'FLAC', args: '-f flac', type: '.flac audio/flac' },
  {
    name: 'MP3 in a video',
    args: '-f matroska -c:v mpeg4 -c:a libmp3lame',
    video: true,
    type: '.mp3 audio/mpeg',
    withinSeconds: 0.12,
  },
])('$name is cut as it is', async ({ args, video, type, isVerbatim, withinSeconds = 0.05 }) => {
  const path = await record(args, video);
  for (const { chunks, planned, warnings } of [
    await copy(path, { using: splitter }),
    await copy(rangeSourceOf(path)),
  ]) {
    expect({ planned, warnings }).toEqual({ planned: 3, warnings: [] });
    expect(chunks.map(({ extension, mimeType }) => `${extension} ${mimeType}`)).toEqual([type, type, type]);
    await expectWholeRecording(chunks, SECONDS, { withinSeconds });
    if (!isVerbatim) continue;
    const copied = await Promise.all(chunks.map((chunk) => packetsOf(chunk.path)));
    expect(copied.flat()).toEqual(await packetsOf(path));
  }
});

test('a FLAC chunk counts from its own start, with checksums that hold', async () => {
  // Frames this short have numbers of more than one byte.
  const path = await record('-f flac -ac 1 -ar 11025 -frame_size 100');
  const { chunks } = await copy(path);
  const strictly = ['-err_detect', 'crccheck+explode', '-xerror', '-copyts', '-i', chunks[1].path];
  const frames = (await ffmpeg([...strictly, '-f', 'framecrc', 'pipe:1'])).toString().match(/^0,.*/gm);
  expect(frames.map((line) => Number(line.split(',')[2]))).toEqual(frames.map((_, index) => index * 100));
  expect((await readFile(chunks[1].path)).readUInt32BE(22)).toBe(frames.length * 100);
  const decoded = await Promise.all(chunks.map((chunk) => decodeSamples(chunk.path, 11025)));
  expect(
    Buffer.concat(decoded.map(({ buffer }) => Buffer.from(buffer))).equals(
      Buffer.from((await decodeSamples(path, 11025)).buffer),
    ),
  ).toBe(true);
});

test.each(['-f mp3 -b:a 320k', '-f flac -sample_fmt s16'])(
  'chunks of %s keep to the limit in bytes too',
  async (args) => {
    jest.replaceProperty(MEDIA_LIMITS, 'chunkBytes', 100_000);
    const path = scratchPath();
    await ffmpeg(['-f', 'lavfi', '-i', 'anoisesrc=d=7', ...args.split(' '), path]);
    const { chunks } = await copy(path, { chunkSeconds: 500 });
    const sizes = await Promise.all(chunks.map(async (chunk) => (await stat(chunk.path)).size));
    expect(sizes.reduce((sum, size) => sum + size)).toBeGreaterThan(0.95 * (await stat(path)).size);
    // The last also holds the tail.
    expect(Math.max(...sizes.slice(0, -1))).toBeLessThan(110_000);
    expect(chunks.length).toBeGreaterThan(1);
  },
);

test('cuts move to pauses', async () => {
  const { chunks } = await copy(await record('-f ipod'), { chunkSeconds: 3.6, splitOnSilence: true });
  expect(chunks[1].offset).toBeGreaterThan(2.9);
  expect(chunks[1].offset).toBeLessThan(3.3);
  await expectWholeRecording(chunks, SECONDS, { withinSeconds: 0.05 });
});

test('sound that starts after the picture has that offset', async () => {
  const { chunks } = await copy(await record("-f matroska -c:v mpeg4 -c:a aac -af asetpts='PTS+2/TB'", true));
  expect(chunks[0]).toMatchObject({ extension: '.m4a', offset: expect.closeTo(2, 1) });
  expect((await listen(chunks[0].path)).words[0].start).toBeCloseTo(0, 1);
});

describe('falls back to speech', () => {
  async function heardIn(path) {
    const { chunks, warnings } = await copy(path, { chunkSeconds: 500, using: splitter });
    expect(chunks.map((chunk) => chunk.extension)).toEqual(['.mp3']);
    return { ...(await listen(chunks[0].path)), warnings };
  }

  test('for a codec that transcribers do not take', async () => {
    expect((await heardIn(await record('-f ac3'))).words.map(({ word }) => word)).toEqual(wordsIn(SECONDS));
  });

  test.each(['-f matroska -c:a aac', '-f ipod'])('for a gap in the timestamps: %s', async (args) => {
    const { words } = await heardIn(await record(`${args} -af asetpts='PTS+3*gte(T,0.9)/TB'`));
    expect(words[1].start).toBeCloseTo(4.1, 0);
  });

  test('for a file that was cut off, with its warning', async () => {
    const path = await record('-f mp4 -movflags faststart');
    await writeFile(path, (await readFile(path)).subarray(0, (await stat(path)).size / 2));
    expect((await heardIn(path)).warnings).toEqual([expect.stringContaining('cut off')]);
  });

  test('for Ogg files joined end to end', async () => {
    const path = await record('-f ogg -c:a libvorbis -q:a 1');
    await appendFile(path, await readFile(await record('-f ogg -c:a libvorbis -q:a 8')));
    expect((await heardIn(path)).words).toHaveLength(2 * wordsIn(SECONDS).length);
  });
});

test('a slow consumer holds the copying back, in a folder of any name', async () => {
  const path = scratchPath();
  await ffmpeg(['-f', 'lavfi', '-i', 'anoisesrc=d=60:r=48000', '-sample_fmt', 's16', '-f', 'flac', path]);
  const workDir = join(scratchPath(), '100%d');
  mkdirSync(workDir, { recursive: true });
  const onDisk = [];
  async function onChunk(chunk) {
    await sleep(chunk.index < 3 ? 300 : 0);
    onDisk.push((await readdir(dirname(chunk.path), { recursive: true }).catch(() => [])).length);
  }
  await copy(path, { chunkSeconds: 3, workDir, onChunk });
  expect(onDisk).toHaveLength(20);
  expect(Math.max(...onDisk)).toBeLessThan(12);
  expect(await readdir(workDir)).toEqual([]);
});
