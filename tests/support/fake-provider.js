// Outside providers on loopback, and the state that routing shares.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import busboy from 'busboy';
import { listen } from './recordings.js';

/**
 * Starts a provider. Assign `answer` or `quota` at any time to change how it behaves. Each is a reply or a function
 * from a call to a reply: `{ status?, headers?, json }`, `{ body }`, `HANG`, or `{ send(response) }` for anything else.
 * `calls` lists `{ method, url, headers, fields, file: { name, type, bytes } }`.
 */
export async function startFakeProvider(answer) {
  const provider = { answer, quota: { json: {} }, calls: [], quotaCalls: [] };
  const server = createServer(async (request, response) => {
    const call = await readCall(request).catch(() => undefined);
    if (!call) return void response.destroy();
    const isQuota = call.url.pathname === '/quota';
    (isQuota ? provider.quotaCalls : provider.calls).push(call);
    const behaviour = isQuota ? provider.quota : provider.answer;
    const reply = typeof behaviour === 'function' ? await behaviour(call) : behaviour;
    if (reply.send) return reply.send(response);
    response.writeHead(reply.status ?? 200, reply.headers).end(reply.body ?? JSON.stringify(reply.json ?? {}));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const origin = `http://127.0.0.1:${server.address().port}`;
  const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  return Object.assign(provider, { url: `${origin}/work`, quotaUrl: `${origin}/quota`, close });
}

export const HANG = { send() {} };

/** A transcriber for the recordings of recordings.js: one segment a word, and `cut` for a word that is not whole. */
export async function transcribeCount(call) {
  const { words } = await listen(call.file.bytes);
  const segments = words.map(({ word, start, end }) => ({
    start,
    end,
    text: end - start > 0.6 ? ` word${word}` : ' cut',
  }));
  const text = segments.map((segment) => segment.text).join('');
  return { json: call.fields.response_format === 'verbose_json' ? { text, segments } : { text } };
}

async function readCall(request) {
  const { method, headers } = request;
  const call = { method, headers, url: new URL(request.url, 'http://provider'), fields: {} };
  const body = await buffer(request);
  if (method !== 'POST') return call;
  const parser = busboy({ headers, defParamCharset: 'utf8' });
  let file;
  parser.on('field', (name, value) => (call.fields[name] = value));
  parser.on('file', (field, stream, { filename, mimeType }) => {
    file = buffer(stream).then((bytes) => ({ field, name: filename, type: mimeType, bytes }));
  });
  await once(parser.end(body), 'close');
  return { ...call, file: await file };
}

/** A `ProviderState` that never expires anything, so that tests see the router's own use of the clock. */
export function memoryState() {
  const values = new Map();
  const events = [];
  return {
    values,
    getValue: async (key) => values.get(key),
    setValue: async (key, value) => void values.set(key, value),
    deleteValue: async (key) => void values.delete(key),
    recordEvent: async (key, atMs) => void events.push({ key, atMs }),
    countEvents: async (key, sinceMs) => events.filter((event) => event.key === key && event.atMs >= sinceMs).length,
  };
}
