import { appendFile, readFile, writeFile } from 'node:fs/promises';
import { jest } from '@jest/globals';
import fc from 'fast-check';
import { MEDIA_LIMITS } from '#lib/limits.js';
import { FrameReader } from '#lib/media/mp3/frame-reader.js';
import { bytesOf, joinFrames } from '#lib/media/mp3/frames.js';
import { decodeSamples, ffmpeg, makeRecording, wordsIn } from '../support/recordings.js';
import { BOTH_FFMPEGS, expectWholeRecording, fallback, listenToChunks, scratchPath, split } from './harness.js';

// Looking up a global is slow inside Jest, and these run for every sample.
const { abs, max } = Math;
const lengths = (chunks) => chunks.map((chunk) => chunk.duration);
const wav = (seconds, args = '') => makeRecording(scratchPath(), { seconds, args: `-f wav ${args}` });

async function fromFilter(filter, args) {
  const path = scratchPath();
  await ffmpeg(['-f', 'lavfi', '-i', filter, ...args.split(' '), path]);
  return path;
}

async function decodeInOrder(chunks, sampleRate) {
  const parts = await Promise.all(chunks.map((chunk) => decodeSamples(chunk.path, sampleRate)));
  return new Int16Array(await new Blob(parts).arrayBuffer());
}

describe('lengths', () => {
  test.each([
    { seconds: 0.01, expected: [0.01] },
    { seconds: 0.4, expected: [0.4] },
    { seconds: 4, expected: [2, 2] },
    { seconds: 4.95, expected: [2, 2.95] },
    { seconds: 5.1, expected: [2, 2, 1.1] },
  ])('$seconds s in chunks of 2 s give $expected', async ({ seconds, expected }) => {
    const { chunks, planned } = await split(await wav(seconds), { chunkSeconds: 2 });
    expect(lengths(chunks)).toEqual(expected);
    expect(planned).toBe(expected.length);
    await listenToChunks(chunks);
  });

  test('chunks are 500 s unless told otherwise', async () => {
    const frames = await readFile(await makeRecording(scratchPath(), { seconds: 1, args: '-f mp3 -write_xing 0' }));
    const path = scratchPath();
    await writeFile(path, Array(1000).fill(frames));
    expect((await split(path)).chunks.map((chunk) => chunk.offset)).toEqual([0, 500, 1000]);
  });
});

describe('an MP3 that is cut as it is', () => {
  test.each([
    { profile: 'source', rate: 44100, args: '-ac 2 -b:a 128k' },
    { profile: 'speech', rate: 22050, args: '-ac 1 -b:a 32k' },
    { profile: 'speech', rate: 48000, args: '-ac 1 -q:a 1' },
    // Tiny frames can borrow from further back than a chunk's lead-in reaches.
    { profile: 'speech', rate: 48000, args: '-ac 1 -q:a 7', lostSeconds: 0.1 },
  ])('decodes to the same samples: $profile, $args', async ({ profile, rate, args, lostSeconds = 0 }) => {
    const path = await fromFilter(`anoisesrc=d=3.5:c=pink:a=0.3:r=${rate}`, `-f mp3 ${args}`);
    const { chunks } = await split(path, { profile, chunkSeconds: 1.1 });
    const [whole, joined] = await Promise.all([decodeSamples(path, rate), decodeInOrder(chunks, rate)]);
    expect(chunks).toHaveLength(3);
    expect(joined.length).toBe(whole.length);
    expect(whole.filter((sample, at) => abs(sample - joined[at]) > 1).length).toBeLessThanOrEqual(lostSeconds * rate);
  });

  test('is encoded again when a joined file changes format midway', async () => {
    const path = await makeRecording(scratchPath(), { seconds: 2.2, args: '-f mp3' });
    await appendFile(
      path,
      await readFile(await makeRecording(scratchPath(), { seconds: 2.2, args: '-f mp3 -ar 32000' })),
    );
    const words = await listenToChunks((await split(path)).chunks);
    expect(words.map(({ word }) => word)).toEqual([0, 1, 0, 1]);
  });

  test('gives the same frames however its bytes arrive, and none from its tags', async () => {
    const audio = await readFile(await makeRecording(scratchPath(), { seconds: 0.5, args: '-f mp3' }));
    const frames = new FrameReader().read(audio).map(bytesOf);
    const id3v2 = Buffer.concat([Buffer.from('ID3\x03\0\0\0\0\x04\0', 'latin1'), Buffer.alloc(512, frames[3])]);
    const file = Buffer.concat([id3v2, Buffer.alloc(40), audio, Buffer.alloc(128, 'TAG'), audio]);
    const expected = Buffer.concat([...frames, ...frames]);
    const property = fc.property(fc.integer({ min: 1, max: 2000 }), (size) => {
      const reader = new FrameReader();
      const found = [];
      for (let at = 0; at < file.length; at += size) found.push(...reader.read(file.subarray(at, at + size)));
      return !reader.lostSync && Buffer.concat(joinFrames(found)).equals(expected);
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });
});

test.each(BOTH_FFMPEGS)(
  'a tone crosses the joins between encoders and between chunks unharmed (%s ffmpeg)',
  async (_, using) => {
    // Long enough that some encoder takes several blocks.
    const path = await fromFilter('sine=f=997:d=45:r=48000', '-f wav -ac 2');
    const { chunks } = await split(path, { chunkSeconds: 30, using });
    const [original, joined] = await Promise.all([decodeSamples(path, 48000), decodeInOrder(chunks, 48000)]);
    expect(joined.length).toBe(original.length);
    let worst = 0;
    for (let at = 4800; at < original.length - 4800; at++) worst = max(worst, abs(original[at] - joined[at]));
    // The tone peaks at 2,900, and the encoder lowers it by 5%.
    expect(worst).toBeLessThan(250);
  },
);

test('a recording that takes several shifts of the encoders stays in step', async () => {
  // A block holds 130 s, so each shift ends after a block or two.
  const limit = jest.replaceProperty(MEDIA_LIMITS, 'encodedAheadBytes', 1);
  const path = await fromFilter('sine=f=997:d=700:r=8000', '-f wav');
  const { chunks } = await split(path, { chunkSeconds: 690, using: fallback }).finally(() => limit.restore());
  const [original, joined] = await Promise.all([decodeSamples(path, 8000), decodeInOrder(chunks, 8000)]);
  expect(joined.length).toBe(700 * 8000);
  expect(joined.subarray(800, -800).filter((sample, at) => abs(sample - original[800 + at]) > 400).length).toBe(0);
});

describe('cutting at pauses', () => {
  test.each([
    { name: 'a clean recording', args: '-f wav' },
    { name: 'an MP3 that is cut as it is', args: '-f mp3' },
    { name: 'a noisy recording', args: "-f wav -af aeval='val(0)+(random(0)-0.5)/30'" },
    { name: 'the bundled ffmpeg', args: '-f wav', using: fallback },
  ])('leaves every word whole: $name', async ({ args, using }) => {
    const path = await makeRecording(scratchPath(), { seconds: 7.7, args });
    const { chunks } = await split(path, { chunkSeconds: 3.6, splitOnSilence: true, using });
    // 3.6 s is inside the fourth word, and the pause before it lasts from 2.9 to 3.3 s.
    expect(chunks[1].offset).toBeGreaterThan(2.9);
    expect(chunks[1].offset).toBeLessThan(3.3);
    await expectWholeRecording(chunks, 7.7);
  });

  test.each(['sine=d=4', 'aevalsrc=0:d=4'])('keeps the cut where it was in %s', async (filter) => {
    const { chunks } = await split(await fromFilter(filter, '-f wav'), { chunkSeconds: 2, splitOnSilence: true });
    expect(lengths(chunks)).toEqual([2, 2]);
  });
});

describe.each(BOTH_FFMPEGS)('unusual tracks (%s ffmpeg)', (_, using) => {
  async function wordsAfter(shift, video) {
    const args = `-f matroska -c:v mpeg4 -c:a pcm_s16le -ar 8000 -af asetnsamples=800,asetpts='PTS+${shift}/TB'`;
    const path = await makeRecording(scratchPath(), { seconds: 3.3, args, video });
    const words = await listenToChunks((await split(path, { using })).chunks);
    expect(words.map(({ word }) => word)).toEqual(wordsIn(3.3));
    return words.map(({ start }) => Number(start.toFixed(1)));
  }

  test('sound that starts after the picture keeps its place', async () => {
    expect(await wordsAfter('2', true)).toEqual([2, 3.1, 4.2]);
  });

  test('a gap in the timestamps becomes silence', async () => {
    expect(await wordsAfter('3*gte(T,0.9)')).toEqual([0, 4.1, 5.2]);
  });

  test('timestamps that stand still lose no sound', async () => {
    expect(await wordsAfter('(1-clip(T,1,2))')).toEqual([0, 1.1, 2.2]);
  });

  test.each([10, 16])('%d channels with no layout are all heard', async (channels) => {
    const mono = await decodeSamples(await wav(2.2), 8000);
    const samples = Int16Array.from({ length: mono.length * channels }, (_, at) =>
      at % channels >= 0.7 * channels ? mono[Math.floor(at / channels)] : 0,
    );
    const path = scratchPath();
    await ffmpeg(
      ['-f', 's16le', '-ar', '8000', '-ac', String(channels), '-i', 'pipe:0', '-c', 'copy', '-f', 'wav', path],
      Buffer.from(samples.buffer),
    );
    await expectWholeRecording((await split(path, { using })).chunks, 2.2);
  });

  test('a second audio track is reported', async () => {
    const path = await makeRecording(scratchPath(), { seconds: 1.1, args: '-f mp4 -map 0:a -map 0:a' });
    expect((await split(path, { using })).warnings).toEqual([expect.stringContaining('2 audio tracks')]);
  });

  test('a file that was cut off gives what it holds, with a warning', async () => {
    const path = await makeRecording(scratchPath(), { seconds: 8, args: '-f mp4 -movflags faststart' });
    const bytes = await readFile(path);
    await writeFile(path, bytes.subarray(0, bytes.length / 2));
    const { chunks, warnings } = await split(path, { using });
    expect((await listenToChunks(chunks)).slice(0, 3).map(({ word }) => word)).toEqual([0, 1, 2]);
    expect(warnings).toEqual([expect.stringContaining('cut off')]);
  });
});
