import { readFile, writeFile } from 'node:fs/promises';
import { parseHeader } from '#lib/media/mp3/frames.js';
import { makeRecording, rangeSourceOf } from '../support/recordings.js';
import { expectWholeRecording, fallback, scratchPath, split, splitter } from './harness.js';

const SECONDS = 5.5;
// Ends in the pause after the third word.
const chunkSeconds = 3.1;

const KINDS = [
  { name: 'mp4 with its index at the end', args: '-f mp4 -c:v mpeg4', video: true, remote: true },
  { name: 'mov', args: '-f mov -c:v mpeg4 -c:a pcm_s24le -ar 96000', video: true, sampleRate: 48000 },
  { name: 'mpeg', args: '-f mpeg', video: true },
  { name: 'mpg with AC-3', args: '-f vob -c:a ac3 -ar 48000', video: true, sampleRate: 48000 },
  { name: 'avi', args: '-f avi', video: true },
  { name: 'flv', args: '-f flv', video: true },
  { name: 'wmv', args: '-f asf', video: true },
  { name: '3gp', args: '-f 3gp -c:a aac -ar 8000 -ac 1', video: true, sampleRate: 8000, channels: 1, kbps: 64 },
  { name: 'webm with no duration', args: '-f webm -live 1 -c:a libopus -ar 48000', sampleRate: 48000, remote: true },
  { name: 'wav', args: '-f wav -ar 22050 -ac 1', sampleRate: 22050, channels: 1 },
  { name: 'mp3 at 192 kbps', args: '-f mp3 -b:a 192k' },
  { name: 'mp3 at 128 kbps', args: '-f mp3 -b:a 128k', remote: true },
  { name: 'aac', args: '-f adts' },
  { name: 'ogg', args: '-f ogg -c:a libvorbis' },
  { name: 'flac', args: '-f flac' },
  { name: 'm4a in 5.1', args: '-f ipod -ac 6' },
];

async function formatOf(path) {
  const { sampleRate, channels, kbps } = parseHeader(await readFile(path), 0);
  return { sampleRate, channels, kbps };
}

test.each(KINDS)('$name', async ({ args, video, remote, sampleRate = 44100, channels = 2, kbps = 128 }) => {
  const path = await makeRecording(scratchPath(), { seconds: SECONDS, args, video });
  const runs = [split(path, { chunkSeconds }), split(path, { chunkSeconds, using: fallback })];
  if (remote) runs.push(...[splitter, fallback].map((using) => split(rangeSourceOf(path), { chunkSeconds, using })));

  for (const { chunks, planned, warnings } of await Promise.all(runs)) {
    expect({ planned, warnings }).toEqual({ planned: 2, warnings: [] });
    expect(chunks.map((chunk) => chunk.offset)).toEqual([0, chunkSeconds]);
    expect(await formatOf(chunks[1].path)).toEqual({ sampleRate, channels, kbps });
    await expectWholeRecording(chunks, SECONDS);
  }
});

test('the speech profile gives mono at 16 kHz', async () => {
  const path = await makeRecording(scratchPath(), { seconds: SECONDS, args: '-f flac' });
  const { chunks } = await split(path, { chunkSeconds, profile: 'speech' });
  expect(await formatOf(chunks[0].path)).toEqual({ sampleRate: 16000, channels: 1, kbps: 64 });
  await expectWholeRecording(chunks, SECONDS);
});

test.each(['source', 'speech'])('a variable-rate MP3 whose header gives a wrong length, as %s', async (profile) => {
  const path = await makeRecording(scratchPath(), { seconds: SECONDS, args: '-f mp3 -q:a 6' });
  const bytes = await readFile(path);
  const frameCountAt = bytes.indexOf('Xing') + 8;
  bytes.writeUInt32BE(10 * bytes.readUInt32BE(frameCountAt), frameCountAt);
  await writeFile(path, bytes);

  const { chunks, planned } = await split(path, { chunkSeconds, profile });
  expect(planned).toBe(2);
  await expectWholeRecording(chunks, SECONDS);
});

test('the bytes decide the format, not the name', async () => {
  const path = await makeRecording(`${scratchPath()}: 100% -y.mp3`, { seconds: SECONDS, args: '-f flac' });
  await expectWholeRecording((await split(path)).chunks, SECONDS);
});
