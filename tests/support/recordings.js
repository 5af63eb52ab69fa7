// Test recordings, made and decoded with whichever ffmpeg the product finds.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createReadStream, statSync } from 'node:fs';
import { buffer, text } from 'node:stream/consumers';
import { createMediaSplitter } from '#lib/media/splitter.js';

let finder;
recordWith(process.env.FFMPEG_PATH);

/** Picks the ffmpeg that makes and decodes recordings for the rest of this test file. */
export function recordWith(ffmpegPath) {
  finder = createMediaSplitter({ ffmpegPath, warn() {} });
}

/** Runs ffmpeg and resolves to its standard output. */
export async function ffmpeg(args, stdin) {
  const child = spawn((await finder.describe()).path, ['-v', 'error', '-y', ...args]);
  child.stdin.on('error', () => {}).end(stdin);
  const [stdout, stderr, [code]] = await Promise.all([buffer(child.stdout), text(child.stderr), once(child, 'close')]);
  if (code !== 0) throw new Error(`ffmpeg ${args.join(' ')} failed: ${stderr}`);
  return stdout;
}

// Looking up a global is slow inside Jest, and these run for every sample.
const { abs, floor, max, min, PI, round, sin } = Math;

// The "speech" in a recording is a count: word n is a tone whose pitch gives n, followed by a pause.
export const WORD_SECONDS = 0.7;
export const WORD_PERIOD_SECONDS = 1.1;
const RATE = 8000;
const LOWEST_PITCH = 300;
const PITCH_STEP = 25;
const VOCABULARY = 100;

function countingSamples(seconds) {
  const samples = Int16Array.from({ length: round(seconds * RATE) }, (_, index) => {
    const word = floor(index / RATE / WORD_PERIOD_SECONDS);
    const time = index / RATE - word * WORD_PERIOD_SECONDS;
    const loudness = max(0, min(1, time / 0.01, (WORD_SECONDS - time) / 0.01));
    return 12_000 * loudness * sin(2 * PI * (LOWEST_PITCH + (word % VOCABULARY) * PITCH_STEP) * time);
  });
  return Buffer.from(samples.buffer);
}

/** The words that a recording of this length holds in full. */
export function wordsIn(seconds) {
  const length = floor((seconds - WORD_SECONDS) / WORD_PERIOD_SECONDS) + 1;
  return Array.from({ length }, (_, word) => word % VOCABULARY);
}

/**
 * Writes a recording and resolves to its path. `args` are ffmpeg's output options, as one string; without `-f` the
 * extension picks the format. It is 44.1 kHz stereo unless they say otherwise.
 */
export async function makeRecording(path, { seconds, args = '', video = false, audio = true }) {
  const sound = audio ? ['-f', 's16le', '-ar', String(RATE), '-ac', '1', '-i', 'pipe:0'] : [];
  const picture = video ? ['-f', 'lavfi', '-i', `testsrc=size=128x96:rate=25:duration=${seconds}`] : [];
  const options = `-ar 44100 -ac 2 -pix_fmt yuv420p ${args}`.trim().split(' ');
  await ffmpeg([...sound, ...picture, ...options, path], countingSamples(seconds));
  return path;
}

/** Decodes a file, given as a path or as bytes, to mono samples. */
export async function decodeSamples(file, sampleRate) {
  const [input, stdin] = typeof file === 'string' ? [file] : ['pipe:0', file];
  const pcm = await ffmpeg(['-i', input, '-ac', '1', '-ar', String(sampleRate), '-f', 's16le', 'pipe:1'], stdin);
  return new Int16Array(new Uint8Array(pcm).buffer);
}

/** Decodes a file and resolves to `{ seconds, words: [{ word, start, end }] }`. A word that was cut comes out short. */
export async function listen(file) {
  const samples = await decodeSamples(file, RATE);
  const words = [];
  let loud = [];
  for (let at = 0; at <= samples.length; at++) {
    if (abs(samples[at]) > 1000) loud.push(at);
    if (loud.length === 0 || (at - loud.at(-1) < 0.1 * RATE && at < samples.length)) continue;
    const [start, end] = [loud[0], loud.at(-1)];
    if (end - start > 0.05 * RATE) {
      words.push({ word: wordOf(samples.subarray(start, end)), start: start / RATE, end: end / RATE });
    }
    loud = [];
  }
  return { seconds: samples.length / RATE, words };
}

function wordOf(tone) {
  const middle = tone.subarray(tone.length * 0.2, tone.length * 0.8);
  const crossings = middle.filter((sample, at) => at > 0 && sample < 0 !== middle[at - 1] < 0).length;
  return abs(round(((crossings * RATE) / 2 / middle.length - LOWEST_PITCH) / PITCH_STEP));
}

/** A local file as the splitter's `RangeSource`. */
export function rangeSourceOf(path) {
  return { size: statSync(path).size, read: async (start, end) => createReadStream(path, { start, end }) };
}
