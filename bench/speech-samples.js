// Speech for the benchmarks: the recordings in the folder that BENCH_SPEECH_DIR names, each with its words in a .txt
// of the same name. Without that setting, espeak-ng reads a text aloud.
import { execFile } from 'node:child_process';
import { readdir, readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { promisify } from 'node:util';
import { ffmpeg } from '../tests/support/recordings.js';

const SCRIPT =
  'Good morning, everyone. The first item is the budget for next year. Sales went up in the spring, but so did the ' +
  'cost of shipping. We would like to hire two more people before the winter. Does anyone have a question about that? ' +
  'If not, let us move on to the new office, which should be ready by the end of the month.';

/** Resolves to `[{ path, words }]`. */
export async function speechSamples(dir) {
  const folder = process.env.BENCH_SPEECH_DIR;
  if (!folder) {
    const path = join(dir, 'spoken.wav');
    await promisify(execFile)('espeak-ng', ['-v', 'en-us', '-s', '150', '-w', path, SCRIPT]);
    return [{ path, words: SCRIPT }];
  }
  const recordings = (await readdir(folder)).filter((name) => !/\.(txt|md)$/.test(name)).sort();
  return Promise.all(
    recordings.map(async (name) => ({
      path: join(folder, name),
      words: await readFile(join(folder, `${name.slice(0, -extname(name).length)}.txt`), 'utf8'),
    })),
  );
}

/**
 * Writes the samples over and over, as 44.1 kHz stereo at 128 kbps, until the recording has this length. Both channels
 * hold the same sound, unless the right one is given a delay, as if from a second microphone further off.
 */
export async function longRecording(samples, path, codec, seconds, rightDelayMs = 0) {
  const once = `${path}.once${extname(path)}`;
  const inputs = samples.flatMap((sample) => ['-i', sample.path]);
  const delay = rightDelayMs ? `,aformat=channel_layouts=stereo,adelay=0|${rightDelayMs}` : '';
  const joined = ['-filter_complex', `concat=n=${samples.length}:v=0:a=1${delay}`];
  await ffmpeg([...inputs, ...joined, '-ar', '44100', '-ac', '2', '-c:a', codec, '-b:a', '128k', once]);
  await ffmpeg(['-stream_loop', '-1', '-i', once, '-c', 'copy', '-t', String(seconds), path]);
  return path;
}
