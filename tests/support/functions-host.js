// Stands in for the Functions host: routes by what the app registered, checks the key, and proxies each request to
// the library's stream server in a worker process. It has no size limit, buffering, scheduler or queue listener.
import { fork } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, request as httpRequest } from 'node:http';
import { pipeline } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { createClient } from './client.js';
import { endProcess } from './processes.js';

const HOST_KEY = 'host-key-for-tests';
const WORKER = fileURLToPath(new URL('./functions-host-worker.js', import.meta.url));
const PROJECT = fileURLToPath(new URL('../..', import.meta.url));

/** As in ASP.NET: case and a last slash are ignored, a catch-all also matches nothing, and `maxlength(0)?` only that. */
export function routePattern(route) {
  const source = route
    .replace(/^\{\w+:maxlength\(0\)\?\}$/, '')
    .replaceAll('.', '\\.')
    .replace(/\/\{\*\w+\}$/, '(/.*)?')
    .replace(/\{\w+\}/g, '[^/]+');
  if (source.includes('{')) throw new Error(`This stand-in does not know the route ${route}`);
  return new RegExp(`^/${source}/?$`, 'i');
}

function startWorker({ appDir, node, env }) {
  const child = fork(WORKER, { cwd: appDir, execPath: node, execArgv: [], env, silent: true });
  const logs = [];
  const waiting = new Map();
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (data) => (output += data));
  child.on('message', ({ log, id, result, error }) => {
    if (log) return logs.push(log);
    if (error === undefined) waiting.get(id).resolve(result);
    else waiting.get(id).reject(new Error(error));
  });
  child.on('close', () => waiting.forEach(({ reject }) => reject(new Error(`The worker ended: ${output}`))));
  const ask = (command, input) =>
    new Promise((resolve, reject) => {
      const id = randomUUID();
      waiting.set(id, { resolve, reject });
      child.send({ id, command, input }, (error) => error && reject(error));
    });
  return { ask, logs, output: () => output, close: () => endProcess(child) };
}

function describeFunction({ name, bindings }) {
  const [bindingName, trigger] = Object.entries(bindings).find(([, { direction }]) => direction === 'in');
  return { ...trigger, name, bindingName };
}

function forward(incoming, outgoing, port, invocationId) {
  const headers = {
    ...incoming.headers,
    'x-ms-invocation-id': invocationId,
    'x-forwarded-host': incoming.headers.host,
    'x-forwarded-proto': 'http',
  };
  const onward = httpRequest({ host: '127.0.0.1', port, method: incoming.method, path: incoming.url, headers });
  onward.on('response', (reply) => pipeline(reply, outgoing.writeHead(reply.statusCode, reply.headers), () => {}));
  onward.on('error', () => outgoing.destroy());
  incoming.on('error', () => onward.destroy()).pipe(onward);
}

/** `env` is the worker's whole environment. Rejects with the app's own error if it does not start. */
export async function startFunctionsHost(env, { appDir = PROJECT, node = process.execPath } = {}) {
  const worker = startWorker({ appDir, node, env });
  const started = await worker.ask('start').catch(async (error) => {
    await worker.close();
    throw error;
  });
  const functions = started.functions.map(describeFunction);
  const invoke = ({ name, bindingName }, invocationId, data, triggerMetadata = {}) => {
    const request = { inputData: [{ name: bindingName, data }], triggerMetadata };
    return worker.ask('invoke', { name, invocationId, request });
  };

  const server = createServer({ keepAliveTimeout: 0 }, (incoming, outgoing) => {
    const url = new URL(incoming.url, 'http://host');
    const fn = functions.find(
      ({ methods, route }) => methods?.includes(incoming.method) && routePattern(route).test(url.pathname),
    );
    if (!fn) return outgoing.writeHead(404).end();
    const key = incoming.headers['x-functions-key'] ?? url.searchParams.get('code');
    if (fn.authLevel !== 'anonymous' && key !== HOST_KEY) return outgoing.writeHead(401).end();
    const invocationId = randomUUID();
    forward(incoming, outgoing, new URL(started.capabilities.HttpUri).port, invocationId);
    const triggerMetadata = { Headers: { json: JSON.stringify(incoming.headers) } };
    invoke(fn, invocationId, {}, triggerMetadata).catch(() => outgoing.destroy());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${server.address().port}`;
  const { call } = createClient(url);

  return {
    url,
    key: HOST_KEY,
    functions,
    ofType: (type) => functions.filter((fn) => fn.type === type),
    capabilities: started.capabilities,
    /** What went through the library's loggers: `{ invocationId, level, category, message }`. */
    logs: worker.logs,
    output: worker.output,
    /** A request that carries the key. */
    call: (method, path, options) => call(method, path, { ...options, query: { code: HOST_KEY, ...options?.query } }),
    /** Runs a timer or queue function with the host's typed data, and resolves to the invocation's id. */
    async trigger(name, data) {
      const invocationId = randomUUID();
      await invoke(
        functions.find((fn) => fn.name === name),
        invocationId,
        data,
      );
      return invocationId;
    },
    fireTimers: (ms) => worker.ask('fireTimers', ms),
    setClockAhead: (ms) => worker.ask('setClockAhead', ms),
    async close() {
      await new Promise((resolve) => server.close(resolve).closeAllConnections());
      await worker.close();
    },
  };
}

export async function withFunctionsHost(env, use) {
  const host = await startFunctionsHost(env);
  try {
    await use(host);
  } finally {
    await host.close();
  }
}
