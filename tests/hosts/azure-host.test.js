// Calls and triggers on the built entry file, run through the real `@azure/functions` library by a stand-in host.
import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { request } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { QueueClient } from '@azure/storage-queue';
import { download, eventually, form, parseEvents, startOrigin, statusOf } from '../support/client.js';
import { startFunctionsHost, withFunctionsHost } from '../support/functions-host.js';
import { makeTempDir, removeDir, startAzurite } from '../support/processes.js';
import { DAY } from '../support/service.js';

const hostJson = JSON.parse(readFileSync(new URL('../../host.json', import.meta.url), 'utf8'));
const TIMER_DATA = { json: JSON.stringify({ IsPastDue: false }) };

let azurite, origin, root, host;

const settingsFor = (name) => ({ DATA_DIR: join(root, name), TMPDIR: root, FETCH_ALLOW_HOSTS: '127.0.0.1' });
const upload = (filename, content, fields) =>
  host.call('POST', '/api/upload', { body: form([[filename, content]], fields) });
const linesOf = (invocationId) =>
  host.logs
    .filter((log) => log.invocationId === invocationId)
    .map(({ level, category, message }) => ({ ...JSON.parse(message), level, category }));

function beginPost(headers) {
  const url = `${host.url}/api/CortexFileHandler`;
  return request(url, { method: 'POST', headers: { ...headers, 'x-functions-key': host.key } }).on('error', () => {});
}

/** A chunked upload whose file part is still open. */
function beginUpload(filename) {
  const sending = beginPost({ 'content-type': 'multipart/form-data; boundary=cut' });
  sending.write(`--cut\r\nContent-Disposition: form-data; name="file"; filename="${filename}"\r\n\r\n`);
  return sending;
}
const scratchFolders = async () => (await readdir(root)).filter((name) => name.startsWith('cortex-scratch-'));

async function submitJob(on = host) {
  const query = { uri: origin.serve('/note.txt', 'Grüße from a job.'), requestId: 'job' };
  const reply = await on.call('GET', '/api/process', { query, headers: { prefer: 'respond-async' } });
  expect(reply.status).toBe(202);
  return reply;
}

beforeAll(async () => {
  [azurite, origin, root] = await Promise.all([startAzurite(), startOrigin(), makeTempDir()]);
  host = await startFunctionsHost({
    ...settingsFor('azure'),
    AZURE_STORAGE_CONNECTION_STRING: azurite.connectionString,
  });
});

afterAll(async () => {
  await Promise.all([host?.close(), azurite?.close(), origin?.close()]);
  await removeDir(root);
});

describe('HTTP', () => {
  test('a chunked upload is taken in while it is still being sent, and stored whole', async () => {
    const content = randomBytes(20 * 2 ** 20);
    const sending = beginUpload('größe.bin');
    sending.write(content.subarray(0, 2 ** 20));
    await eventually(async () => (await scratchFolders()).length > 0);
    sending.write(content.subarray(2 ** 20));
    sending.end('\r\n--cut\r\nContent-Disposition: form-data; name="hash"\r\n\r\nstreamed\r\n--cut--\r\n');
    const [response] = await once(sending, 'response');
    const reply = JSON.parse(await text(response));

    expect(reply).toMatchObject({ filename: 'größe.bin', hash: 'streamed' });
    const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');
    expect(sha256((await download(reply.url)).bytes)).toBe(sha256(content));
  });

  test('an upload that breaks off leaves no scratch file, and the worker serving', async () => {
    const sending = beginUpload('cut.bin');
    sending.write(randomBytes(2 ** 20));
    await eventually(async () => (await scratchFolders()).length > 0);
    sending.destroy();
    await eventually(async () => (await scratchFolders()).length === 0);
    expect((await host.call('GET', '/health')).status).toBe(200);
  });

  test('a refusal arrives while the body is unread and unfinished', async () => {
    const sending = beginPost({ 'content-type': 'application/json', 'content-length': 100 * 2 ** 20 });
    sending.write('{');
    const [response] = await once(sending, 'response');
    expect(response.statusCode).toBe(413);
    expect(await text(response)).toMatch(/^The request body is larger than/);
    sending.destroy();
    expect((await host.call('GET', '/health')).status).toBe(200);
  });

  test("Cortex's one URL takes a query, a JSON body and a DELETE with no body", async () => {
    const ask = (method, options) => host.call(method, '/api/CortexFileHandler', options);
    const { body: stored } = await ask('POST', { body: form([['a.txt', 'text']], { hash: 'one-url' }) });
    expect((await ask('GET', { query: { checkHash: true, hash: 'one-url' } })).body.url).toBe(stored.url);
    const kept = await ask('POST', { json: { setRetention: true, hash: 'one-url', retention: 'permanent' } });
    expect(kept.body.message).toBe('File retention set to permanent');
    expect((await ask('DELETE', { query: { hash: 'one-url' } })).status).toBe(200);
    expect(await statusOf(stored.url)).toBe(404);
  });

  test('an error keeps its status, sentence and code, which a page may read', async () => {
    const query = { checkHash: true, hash: 'absent' };
    const reply = await host.call('GET', '/api/process', { query, headers: { origin: 'https://app.example' } });
    expect(reply).toMatchObject({ status: 404, text: 'Hash absent not found' });
    expect(reply.headers.get('x-error-code')).toBe('not_found');
    expect(reply.headers.get('access-control-expose-headers')).toBe('*');
    expect(reply.headers.has('access-control-allow-origin')).toBe(false);
  });

  test('the keyless file route gives nothing from Blob Storage', async () => {
    const { pathname, search } = new URL((await upload('a.txt', 'text')).body.url);
    const name = pathname.split('/').slice(3).join('/');
    expect(await statusOf(`${host.url}/files/${name}${search}`)).toBe(404);
  });

  test("a call is logged through its invocation's logger, without the key", async () => {
    const reply = await upload('a.txt', 'text', { requestId: 'logged-%s' });
    const id = reply.headers.get('x-ms-invocation-id');
    await eventually(() => linesOf(id).length > 0);
    expect(linesOf(id)).toMatchObject([
      { level: 'information', category: 'user', message: 'Answered', requestId: 'logged-%s', status: 200 },
    ]);
    expect(JSON.stringify(host.logs) + host.output()).not.toContain(host.key);
  });

  test('a call that reaches 200 s is stopped, and points to jobs', async () => {
    let dropped;
    const uri = origin.serve('/never.txt', (_request, response) => (dropped = once(response, 'close')));
    const pending = host.call('GET', '/api/process', { query: { uri, requestId: 'slow' } });
    await eventually(() => dropped !== undefined);
    expect(await host.fireTimers(200_000)).toBe(1);

    const reply = await pending;
    expect(reply.status).toBe(500);
    expect(reply.headers.get('x-error-code')).toBe('deadline_exceeded');
    expect(reply.text).toMatch(/200 s that Azure allows.*Prefer: respond-async.*async=true/);
    await dropped;
  });
});

describe('triggers', () => {
  /** What the host's queue listener does with the encoding that host.json names. */
  async function runQueuedJob() {
    const [{ name, queueName }] = host.ofType('queueTrigger');
    const queue = new QueueClient(azurite.connectionString, queueName);
    const [message] = (await queue.receiveMessages()).receivedMessageItems;
    const string = Buffer.from(message.messageText, hostJson.extensions.queues.messageEncoding).toString();
    const invocationId = await host.trigger(name, { string });
    await queue.deleteMessage(message.messageId, message.popReceipt);
    return invocationId;
  }

  async function openEvents(id) {
    const response = await fetch(`${host.url}/api/jobs/${id}/events?code=${host.key}`);
    expect(response.headers.get('content-type')).toBe('text/event-stream');
    let received = '';
    const ended = (async () => {
      for await (const piece of response.body.pipeThrough(new TextDecoderStream())) received += piece;
    })();
    await eventually(() => parseEvents(received).length > 0);
    return { events: () => parseEvents(received), ended };
  }

  test('a job waits in the Storage Queue until the trigger runs it, and its events stream meanwhile', async () => {
    const { body: job, headers } = await submitJob();
    expect(headers.get('location')).toBe(`${host.url}/api/jobs/${job.id}`);
    const stream = await openEvents(job.id);
    expect(stream.events()).toMatchObject([{ state: 'queued' }]);

    const invocationId = await runQueuedJob();
    await stream.ended;
    expect(stream.events().at(-1)).toMatchObject({ state: 'succeeded', result: ['Grüße from a job.'] });
    expect(linesOf(invocationId)).toMatchObject([{ category: 'user', message: 'Finished' }]);
  });

  test('a stream ends at its own deadline, and logs that outside the finished invocation', async () => {
    const stream = await openEvents((await submitJob()).body.id);
    expect(await host.fireTimers(200_000)).toBe(1);
    await stream.ended;
    expect(stream.events().at(-1).error).toMatchObject({ code: 'deadline_exceeded' });
    await eventually(() => host.output().includes('A stream lasts 200 s at most'));
    await runQueuedJob();
    expect(host.logs.filter(({ message }) => message.includes("Unexpected call to 'log'"))).toEqual([]);
  });

  test('on local storage there is no queue trigger, and jobs run in the worker', async () => {
    await withFunctionsHost(settingsFor('local'), async (local) => {
      expect(local.ofType('queueTrigger')).toEqual([]);
      const { id } = (await submitJob(local)).body;
      await eventually(async () => (await local.call('GET', `/api/jobs/${id}`)).body.state === 'succeeded');
    });
  });

  test('the timer removes what has expired, and nothing permanent', async () => {
    const temporary = (await upload('a.txt', 'text', { hash: 'goes' })).body;
    const permanent = (await upload('b.txt', 'text', { hash: 'stays' })).body;
    await host.call('POST', '/api/setRetention', { json: { hash: 'stays', retention: 'permanent' } });
    await host.trigger('cleanup', TIMER_DATA);
    expect(await statusOf(temporary.url)).toBe(200);

    await host.setClockAhead(31 * DAY);
    const invocationId = await host.trigger('cleanup', TIMER_DATA).finally(() => host.setClockAhead(0));
    expect([await statusOf(temporary.url), await statusOf(permanent.url)]).toEqual([404, 200]);
    expect(linesOf(invocationId)).toMatchObject([{ operation: 'cleanup', result: { ran: true, failed: 0 } }]);
  });
});
