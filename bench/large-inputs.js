// The longest that any other request waits, and the service's peak memory, while one route takes a very large input.
import { fork } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { form, startOrigin } from '../tests/support/client.js';
import { recordingOf } from '../tests/support/samples.js';
import { childrenOf, memoryMb, MIB, ok, report, seconds, withService } from './measure.js';

function textOf(megabytes, lineOf) {
  const pieces = [];
  for (let [size, line] = [0, 0]; size < megabytes * MIB; size += pieces.at(-1).length)
    pieces.push(Buffer.from(Array.from({ length: 1000 }, () => lineOf(line++)).join('')));
  return Buffer.concat(pieces).subarray(0, megabytes * MIB - 2000);
}

const logOf = (megabytes) =>
  textOf(megabytes, (n) => `2026-03-01T10:00:00Z INFO worker-${n % 7} "GET /orders/${n}" took ${n % 900} ms\n`);
const proseOf = (megabytes) =>
  textOf(
    megabytes,
    (n) => `The committee met on day ${n} and agreed that the plan\nwould go ahead as it stood.${n % 5 ? ' ' : '\n\n'}`,
  );

/** Reads a reply to its end without keeping it. */
async function drain(service, method, path, init) {
  const response = await fetch(service.url + path, { method, ...init });
  if (!response.ok) throw new Error(`${path} answered ${response.status}: ${await response.text()}`);
  await response.body.pipeTo(new WritableStream());
}

const stored = async (service, megabytes) =>
  ok(await service.upload('a.log', logOf(megabytes), { hash: 'h' })).body.url;
const linked = async (service, megabytes) => `uri=${encodeURIComponent(await stored(service, megabytes))}&requestId=r`;
const chat = (service, body) => () => drain(service, 'POST', '/v1/chat/expand', { body });
const bucketOf = async (service, name, bytes) =>
  ok(await service.call('POST', '/v1/files/b', { body: form([[name, bytes]]) }));

/** The text of a document may have 200 million characters. */
const LARGEST_TEXT_MB = 190;

/** Each prepares its input, and gives the call to measure. The last of a row is its target for memory, in MB. */
const INPUTS = [
  [
    'A chat request with a 22 MB picture',
    async (service) => {
      const url = `data:image/png;base64,${randomBytes(22 * MIB).toString('base64')}`;
      return chat(
        service,
        JSON.stringify({ messages: [{ role: 'user', content: [{ type: 'image_url', image_url: { url } }] }] }),
      );
    },
    500,
  ],
  [
    'A stored 100 MB log to Markdown',
    (service) => stored(service, 100).then(() => () => drain(service, 'GET', '/api/markitdown?hash=h')),
    600,
  ],
  [
    'A 40 MB text in a bucket',
    (service) => bucketOf(service, 'a.txt', proseOf(40)).then(() => () => drain(service, 'GET', '/v1/files/b')),
  ],
  [
    'The same, refined',
    (service) =>
      bucketOf(service, 'a.txt', proseOf(40)).then(
        () => () => drain(service, 'GET', '/v1/files/b?refine_chunks_with_spacy=true'),
      ),
  ],
  [
    'A chat request of 32 MB of small values',
    async (service) => chat(service, `{"messages":[${'{"content":"a","n":1.5},'.repeat(1_390_000)}{}]}`),
  ],
  [
    'A chat request filled with 47 MB',
    async (service) => {
      await bucketOf(service, 'a.log', logOf(47));
      return chat(service, '{"maxCharacters":49000000,"messages":[{"content":[{"bucket_id":"b"}]}]}');
    },
  ],
  [
    'The longest text, uploaded',
    async (service) => {
      const body = form([['a.log', logOf(LARGEST_TEXT_MB)]]);
      return () => drain(service, 'POST', '/api/upload', { body });
    },
  ],
  [
    'The longest text, as Markdown twice',
    async (service) => {
      await stored(service, LARGEST_TEXT_MB);
      return () =>
        drain(service, 'GET', '/api/markitdown?hash=h').then(() => drain(service, 'GET', '/api/markitdown?hash=h'));
    },
  ],
  [
    'The longest text, processed',
    (service) => linked(service, LARGEST_TEXT_MB).then((query) => () => drain(service, 'GET', `/api/process?${query}`)),
  ],
  [
    'The longest text, fetched and saved',
    async (service, origin) => {
      const url = origin.serve('/a.log', logOf(LARGEST_TEXT_MB));
      return () => drain(service, 'GET', `/api/process?fetch=${url}&save=true`);
    },
  ],
  [
    'The longest text, as a job',
    async (service) => {
      const query = await linked(service, LARGEST_TEXT_MB);
      return async () =>
        drain(
          service,
          'GET',
          `/api/jobs/${(await service.call('GET', `/api/process?${query}&async=true`)).body.id}/events`,
        );
    },
  ],
  [
    'The longest text, in a bucket',
    (service) =>
      bucketOf(service, 'a.log', logOf(LARGEST_TEXT_MB)).then(() => () => drain(service, 'GET', '/v1/files/b')),
  ],
  [
    'The longest text, for Open WebUI',
    async (service) => {
      const body = logOf(LARGEST_TEXT_MB);
      return () => drain(service, 'PUT', '/process', { body, headers: { 'x-filename': 'a.log' } });
    },
  ],
  [
    'The longest text, over MCP',
    async (service) => {
      const params = { name: 'convert_to_markdown', arguments: { uri: await stored(service, LARGEST_TEXT_MB) } };
      const headers = { 'content-type': 'application/json', accept: 'application/json, text/event-stream' };
      return () =>
        drain(service, 'POST', '/mcp', {
          headers,
          body: JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'tools/call', params }),
        });
    },
  ],
  [
    '40 MB of prose, as blocks',
    async (service) => {
      const body = form([['a.txt', proseOf(40)]], { output: 'blocks' });
      return () => drain(service, 'POST', '/api/markitdown', { body });
    },
  ],
  [
    'An hour of sound, split',
    async (service, origin) => {
      const uri = origin.serve('/a.mp3', await recordingOf('.mp3', { seconds: 3600, args: '-ar 16000 -ac 1' }));
      return () => drain(service, 'GET', `/api/process?uri=${uri}&requestId=r`);
    },
  ],
];

/** The service and its workers together, sampled until `work` ends. */
async function peakMemoryDuring(pid, work) {
  let [peak, isDone] = [0, false];
  const finished = work().finally(() => (isDone = true));
  for (finished.catch(() => {}); !isDone; await sleep(20)) {
    const each = await Promise.all(
      [pid, ...(await childrenOf(pid))].map((one) => memoryMb(one, 'VmRSS').catch(() => 0)),
    );
    peak = Math.max(
      peak,
      each.reduce((sum, size) => sum + size),
    );
  }
  await finished;
  return peak;
}

export default async () => {
  const origin = await startOrigin();
  for (const [name, prepare, memoryTarget] of INPUTS.filter(([each]) => each.includes(process.env.BENCH_INPUT ?? ''))) {
    await withService({}, async (service) => {
      const call = await prepare(service, origin);
      // In a process of its own, since this one is busy with the input.
      const prober = fork(new URL('./health-prober.js', import.meta.url), [service.url]);
      await once(prober, 'message');
      let peak;
      const time = await seconds(async () => (peak = await peakMemoryDuring(service.pid, call)));
      prober.send('stop');
      const [longestMs] = await once(prober, 'message');
      report(
        `${name}: longest wait for \`/health\``,
        `${time.toFixed(1)} s, ${Math.round(peak)} MB`,
        longestMs,
        ' ms',
        '<= 250',
      );
      if (memoryTarget) report(`${name}: peak memory`, 'with workers', peak, ' MB', `< ${memoryTarget}`);
    });
  }
  await origin.close();
};
