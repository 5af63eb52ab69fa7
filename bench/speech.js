// The built-in transcriber: its word errors, and its time and memory on a long recording.
import { readFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { childrenOf, memoryMb, ok, report, seconds, withService, withTempDir } from './measure.js';
import { longRecording, speechSamples } from './speech-samples.js';

const LENGTH = 3600;
const MEMORY_INTERVAL_MS = 500;

/** Without timestamps, case or punctuation. */
const wordsOf = (text) =>
  text
    .replace(/\[[\d:]+\]/g, '')
    .toLowerCase()
    .match(/[\p{L}\p{N}']+/gu) ?? [];

/** The fewest words that must be changed, added or dropped. */
function wordErrors(expected, heard) {
  let costs = Array.from({ length: heard.length + 1 }, (_, count) => count);
  for (const [index, word] of expected.entries()) {
    const next = [index + 1];
    heard.forEach((other, at) =>
      next.push(Math.min(costs[at] + Number(other !== word), costs[at + 1] + 1, next[at] + 1)),
    );
    costs = next;
  }
  return costs.at(-1);
}

const transcribe = async (service, path) => ok(await service.markdown(basename(path), await readFile(path))).body.text;

async function accuracy(service, samples) {
  let [errors, total] = [0, 0];
  for (const { path, words } of samples) {
    errors += wordErrors(wordsOf(words), wordsOf(await transcribe(service, path)));
    total += wordsOf(words).length;
  }
  report('Word errors of the built-in transcriber', `${errors} in ${total}`, (100 * errors) / total, '%', '<= 15');
}

async function speed(service, path) {
  let peak = 0;
  const watch = setInterval(async () => {
    for (const pid of await childrenOf(service.pid).catch(() => [])) {
      peak = Math.max(peak, await memoryMb(pid, 'VmHWM').catch(() => 0));
    }
  }, MEMORY_INTERVAL_MS);
  const taken = await seconds(() => transcribe(service, path)).finally(() => clearInterval(watch));
  report('Transcribe an hour, as a share of its length', `${taken.toFixed(0)} s`, (100 * taken) / LENGTH, '%', '<= 10');
  report('The same, peak memory of a worker', '', peak, ' MB', '< 1024');
}

export default () =>
  withTempDir((dir) =>
    withService({}, async (service) => {
      const samples = await speechSamples(dir);
      await accuracy(service, samples);
      await speed(service, await longRecording(samples, join(dir, 'hour.m4a'), 'aac', LENGTH));
    }),
  );
