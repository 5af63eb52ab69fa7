import { readdir, readFile, readlink } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { startOrigin } from '../tests/support/client.js';
import { opaqueBytes, recordingOf } from '../tests/support/samples.js';
import { textPdf, wordFile } from './made-documents.js';
import { childrenOf, memoryMb, report, withCloud, withService } from './measure.js';

const CALLERS = 200;
const SECONDS = 60;
/** Longer than any kept-alive connection lasts, ours or a store's. */
const SETTLE_SECONDS = 75;

async function socketsOf(pid) {
  const links = await Promise.all(
    (await readdir(`/proc/${pid}/fd`)).map((fd) => readlink(`/proc/${pid}/fd/${fd}`).catch(() => '')),
  );
  const tcp = await readFile(`/proc/${pid}/net/tcp`, 'utf8');
  return links.filter((link) => link.startsWith('socket:') && tcp.includes(` ${link.slice(8, -1)} `)).length;
}

/** One caller's round. Steps that depend on an upload are skipped if that was told to retry. */
async function visit(service, inputs, id, count) {
  const kind = id.length + Number(id.split('-')[0]) + Number(id.split('-')[1]);
  const uploaded = count(
    await (kind % 4
      ? service.upload('a.bin', inputs.bytes, { hash: id })
      : service.upload('a.docx', inputs.word, { hash: id })),
  );
  if (uploaded) {
    for (let check = 0; check < 3; check++) count(await service.checkHash(id));
    count(await service.setRetention(id, 'permanent'));
    count(await service.delete({ hash: id }));
  }
  const extras = [
    () => service.markdown('a.pdf', inputs.pdf),
    () => service.process({ uri: inputs.audioUrl, requestId: id }),
    () => service.process({ fetch: `${inputs.textUrl}?${kind % 50}` }),
    () => service.process({ uri: inputs.textUrl, requestId: id, save: true }),
    () => service.upload('a.txt', 'Text.', {}, `/v1/files/${id}`),
  ];
  count(await extras[kind % extras.length]());
  count(await service.delete({ requestId: id }));
}

export default () =>
  withCloud(
    (env) =>
      withService(env, async (service) => {
        const origin = await startOrigin();
        const audioUrl = origin.serve('/a.wav', await recordingOf('.wav', { seconds: 5 }));
        const inputs = {
          bytes: opaqueBytes(200_000),
          word: wordFile(20),
          pdf: textPdf(2),
          audioUrl,
          textUrl: origin.serve('/a.txt', 'Text.'),
        };
        const tally = { success: 0, retry: 0, other: 0 };
        const count = ({ status, headers, text }) => {
          const outcome = status === 200 ? 'success' : status === 503 && headers.has('retry-after') ? 'retry' : 'other';
          if (outcome === 'other') console.error(status, text);
          tally[outcome]++;
          return status === 200;
        };
        await service.call('GET', '/health');
        const idleSockets = await socketsOf(service.pid);
        const until = Date.now() + SECONDS * 1000;
        const caller = async (_, index) => {
          for (let round = 0; Date.now() < until; round++) await visit(service, inputs, `${index}-${round}`, count);
        };
        await Promise.all(Array.from({ length: CALLERS }, caller));
        const peak = Math.round(await memoryMb(service.pid, 'VmHWM'));
        report(
          '200 callers for a minute: other replies',
          `${tally.success} successes, ${tally.retry} clean 503s, peak ${peak} MB`,
          tally.other,
          '',
          '= 0',
        );

        // Besides those it began with, an idle server keeps one socket for the job queue, and its pooled document workers.
        const leftovers = async () => {
          const commands = await Promise.all(
            (await childrenOf(service.pid)).map((pid) => readFile(`/proc/${pid}/cmdline`, 'utf8')),
          );
          const files = await readdir(service.TMPDIR, { recursive: true });
          return {
            files: files.filter((name) => !/document-worker-\w+$/.test(name)).length,
            sockets: Math.max((await socketsOf(service.pid)) - idleSockets - 1, 0),
            children: commands.filter((command) => !command.includes('worker.js')).length,
          };
        };
        let left = await leftovers();
        for (let waited = 0; waited < SETTLE_SECONDS && left.files + left.sockets + left.children > 0; waited++)
          left = await sleep(1000).then(leftovers);
        report(
          'Left behind afterwards',
          `${left.files} temp files, ${left.sockets} sockets, ${left.children} processes`,
          left.files + left.sockets + left.children,
          '',
          '= 0',
        );
        await origin.close();
      }),
    // The SDK keeps its idle connections until the store closes them.
    { keepAliveSeconds: 20 },
  );
