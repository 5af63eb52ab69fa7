// Two channels that hold the same sound are encoded once, and must still come out as ordinary stereo at 128 kbps.
import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { FrameReader } from '#lib/media/mp3/frame-reader.js';
import { ffmpeg } from '../support/recordings.js';
import { BOTH_FFMPEGS, scratchPath, split } from './harness.js';

const SPEECH = fileURLToPath(new URL('../fixtures/speech/english.opus', import.meta.url));
/** LAME lowers everything by this much at these bit rates. */
const GAIN = 0.95;
const { log10 } = Math;

async function wavOf(...args) {
  const path = scratchPath();
  await ffmpeg([...args, '-f', 'wav', path]);
  return path;
}

/** Left and right in turn. `-xerror` fails on any frame that the decoder finds fault with. */
async function stereoOf(paths) {
  const strictly = ['-xerror', '-err_detect', '+bitstream+buffer+explode'];
  const parts = await Promise.all(paths.map((path) => ffmpeg([...strictly, '-i', path, '-f', 's16le', 'pipe:1'])));
  return new Int16Array(new Uint8Array(Buffer.concat(parts)).buffer);
}

/** In dB, from one position up to another. */
function signalToNoise(original, decoded, from = 0, to = original.length) {
  let [signal, noise] = [0, 0];
  for (let at = from; at < to; at++) {
    signal += original[at] ** 2;
    noise += (GAIN * original[at] - decoded[at]) ** 2;
  }
  return 10 * log10(signal / noise);
}

const soundFramesOf = async ({ path }) => new FrameReader().read(await readFile(path)).slice(1);
const holdsOneSound = ({ piece, at }) => (piece[at + 3] & 0x20) !== 0;

describe.each(BOTH_FFMPEGS)('with the %s ffmpeg', (_, using) => {
  test.each([32_000, 44_100, 48_000])('speech in both channels at %d Hz is kept faithfully', async (sampleRate) => {
    const path = await wavOf('-i', SPEECH, '-ac', '2', '-ar', String(sampleRate));
    const { chunks } = await split(path, { chunkSeconds: 4, using });
    const [original, decoded] = await Promise.all([stereoOf([path]), stereoOf(chunks.map(({ path }) => path))]);
    expect(decoded.length).toBe(original.length);
    // Encoded as two channels, it has under 49 dB.
    expect(signalToNoise(original, decoded)).toBeGreaterThan(55);

    const frames = await soundFramesOf(chunks[0]);
    expect(frames.filter((frame) => frame.channels !== 2 || frame.kbps !== 128 || !holdsOneSound(frame))).toEqual([]);
    const bytes = frames.reduce((sum, { length }) => sum + length, 0);
    expect((bytes / 125 / (frames.length * 1152)) * sampleRate).toBeCloseTo(128, 2);
  });

  test('true stereo between stretches of one sound keeps its sides, and the changes leave no mark', async () => {
    const [low, high] = ['sin(2*PI*440*t)/4', 'sin(2*PI*997*t)/4'];
    const path = await wavOf(
      '-f',
      'lavfi',
      '-i',
      `aevalsrc='${low}|if(between(t,25,30),${high},${low})':d=110:s=48000`,
    );
    const { chunks } = await split(path, { chunkSeconds: 60, using });
    const frames = (await Promise.all(chunks.map(soundFramesOf))).flat();
    const kinds = frames.map(holdsOneSound).filter((kind, at, all) => kind !== all[at - 1]);
    expect(kinds).toEqual([true, false, true]);
    expect(new Set(frames.map(({ piece, at }) => piece[at + 3] >> 6)).size).toBe(1);

    const [original, decoded] = await Promise.all([stereoOf([path]), stereoOf(chunks.map(({ path }) => path))]);
    expect(decoded.length).toBe(original.length);
    const window = 2 * 1152;
    const marred = [];
    for (let at = window; at + 2 * window < original.length; at += window) {
      if (signalToNoise(original, decoded, at, at + window) < 30) marred.push(at / 2 / 48_000);
    }
    // The source itself jumps where the second tone starts and stops.
    expect(marred.filter((second) => Math.abs(second - 25) > 0.1 && Math.abs(second - 30) > 0.1)).toEqual([]);
  });
});
