import { readFile } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import pLimit from 'p-limit';
import { ffmpeg } from '../tests/support/recordings.js';
import { medians, ok, report, seconds, withService, withTempDir } from './measure.js';

const LENGTH = 1800;
const CHUNK = 500;

/** Two channels of noise that swells like speech: a pure tone would flatter the encoder. */
async function record(path, codec) {
  const voice = (seed) => [
    '-f',
    'lavfi',
    '-i',
    `anoisesrc=d=60:c=pink:r=44100:seed=${seed},tremolo=f=${2 + seed}:d=0.9`,
  ];
  const minute = path.replace('long', 'minute');
  await ffmpeg([...voice(1), ...voice(2), '-filter_complex', 'amerge', '-c:a', codec, '-b:a', '128k', minute]);
  await ffmpeg(['-stream_loop', String(LENGTH / 60 - 1), '-i', minute, '-c', 'copy', '-t', String(LENGTH), path]);
  return path;
}

function plainSplit(path, dir) {
  const offsets = Array.from({ length: Math.ceil(LENGTH / CHUNK) }, (_, index) => String(index * CHUNK));
  const encode = (offset) =>
    ffmpeg(['-ss', offset, '-t', String(CHUNK), '-i', path, '-b:a', '128k', join(dir, `${offset}.mp3`)]);
  return pLimit(availableParallelism()).map(offsets, encode);
}

export default () =>
  withTempDir((dir) =>
    withService({}, async (service) => {
      const compare = async (path, cases) => {
        const { url } = ok(await service.upload('recording', await readFile(path))).body;
        const split = (audio) => () =>
          seconds(async () => ok(await service.process({ uri: url, requestId: 'bench', audio })));
        const [baseline, ...ours] = await medians(
          3,
          () => seconds(() => plainSplit(path, dir)),
          ...cases.map(([, audio]) => split(audio)),
        );
        for (const [index, [work, , target]] of cases.entries()) {
          report(
            work,
            `${ours[index].toFixed(2)} s against ${baseline.toFixed(1)} s`,
            baseline / ours[index],
            'x',
            target,
          );
        }
      };
      await compare(await record(join(dir, 'long.mp3'), 'libmp3lame'), [
        ['Split 30 min of 128 kbps MP3', 'source', '>= 10'],
      ]);
      await compare(await record(join(dir, 'long.m4a'), 'aac'), [
        ['Split 30 min of stereo AAC, `source`', 'source', '>= 1.3'],
        ['The same, `speech`', 'speech', '>= 3'],
      ]);
    }),
  );
