import { once } from 'node:events';
import { createReadStream, statSync } from 'node:fs';
import { createServer } from 'node:http';
import { availableParallelism } from 'node:os';
import { basename, join } from 'node:path';
import pLimit from 'p-limit';
import { ffmpeg } from '../tests/support/recordings.js';
import { medians, ok, report, seconds, withService, withTempDir } from './measure.js';
import { longRecording, speechSamples } from './speech-samples.js';

const LENGTH = 1800;
const CHUNK = 500;
/** On a shared machine, the time of one and the same split varies by a fifth. */
const ROUNDS = 7;

function plainSplit(path, dir) {
  const offsets = Array.from({ length: Math.ceil(LENGTH / CHUNK) }, (_, index) => String(index * CHUNK));
  const encode = (offset) =>
    ffmpeg(['-ss', offset, '-t', String(CHUNK), '-i', path, '-b:a', '128k', join(dir, `${offset}.mp3`)]);
  return pLimit(availableParallelism()).map(offsets, encode);
}

/** Our time includes the download and storing the chunks. The baseline has the file already. */
async function withUrl(path, work) {
  const server = createServer((_, response) => {
    createReadStream(path).pipe(response.writeHead(200, { 'content-length': statSync(path).size }));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${server.address().port}/${basename(path)}`;
  return work(url).finally(() => server.close().closeAllConnections());
}

function compare(service, dir, path, cases) {
  return withUrl(path, async (uri) => {
    const split = (audio) => () => seconds(async () => ok(await service.process({ uri, requestId: 'bench', audio })));
    const [baseline, ...ours] = await medians(
      ROUNDS,
      () => seconds(() => plainSplit(path, dir)),
      ...cases.map(([, audio]) => split(audio)),
    );
    for (const [index, [work, , target]] of cases.entries()) {
      report(work, `${ours[index].toFixed(2)} s against ${baseline.toFixed(1)} s`, baseline / ours[index], 'x', target);
    }
  });
}

export default () =>
  withTempDir((dir) =>
    withService({}, async (service) => {
      const samples = await speechSamples(dir);
      await compare(service, dir, await longRecording(samples, join(dir, 'long.mp3'), 'libmp3lame', LENGTH), [
        ['Split 30 min of speech, 128 kbps MP3', 'source', '>= 10'],
      ]);
      await compare(service, dir, await longRecording(samples, join(dir, 'long.m4a'), 'aac', LENGTH), [
        ['Split 30 min of speech, stereo AAC, `source`', 'source', '>= 1.3'],
        ['The same, `speech`', 'speech', '>= 3'],
        ['The same, `copy`', 'copy', '>= 8'],
      ]);
      await compare(service, dir, await longRecording(samples, join(dir, 'apart.m4a'), 'aac', LENGTH, 10), [
        ['The same with channels that differ, `source`', 'source', '>= 1.3'],
        ['The same, `speech`', 'speech', '>= 3'],
      ]);
    }),
  );
