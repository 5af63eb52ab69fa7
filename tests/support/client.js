// A caller of the HTTP API, and a web server for it to fetch from.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';

/** Each call resolves to `{ status, headers, text, body }`, where `body` is the parsed JSON if there is any. */
export function createClient(baseUrl) {
  async function call(method, path, { query = {}, json, ...init } = {}) {
    const url = new URL(path, baseUrl);
    for (const [name, value] of Object.entries(query)) if (value !== undefined) url.searchParams.append(name, value);
    if (json !== undefined)
      Object.assign(init, {
        body: JSON.stringify(json),
        headers: { 'content-type': 'application/json', ...init.headers },
      });
    const response = await fetch(url, { method, ...init });
    const text = await response.text();
    const isJson = response.headers.get('content-type')?.includes('json') && text;
    return { status: response.status, headers: response.headers, text, body: isJson ? JSON.parse(text) : undefined };
  }
  return {
    call,
    /** The fields follow the file, as Cortex sends them. */
    upload: (filename, content, fields, path = '/api/upload') =>
      call('POST', path, { body: form([[filename, content]], fields) }),
    process: (query) => call('GET', '/api/process', { query }),
    checkHash: (hash, query) => call('GET', '/api/process', { query: { checkHash: true, hash, ...query } }),
    setRetention: (hash, retention, rest) => call('POST', '/api/setRetention', { json: { hash, retention, ...rest } }),
    delete: (query) => call('DELETE', '/api/delete', { query }),
    markdown: (filename, content, fields) =>
      call('POST', '/api/markitdown', { body: form([[filename, content]], fields) }),
  };
}

export function form(files, fields = {}, fileField = 'file') {
  const body = new FormData();
  for (const [filename, content] of files) body.append(fileField, new Blob([content]), filename);
  for (const [name, value] of Object.entries(fields)) if (value !== undefined) body.append(name, value);
  return body;
}

export async function download(url, init) {
  const response = await fetch(url, init);
  const bytes = Buffer.from(await response.arrayBuffer());
  return { status: response.status, headers: response.headers, bytes, text: bytes.toString() };
}

export const statusOf = async (url) => (await download(url)).status;

export const parseEvents = (text) => [...text.matchAll(/^data: (.*)$/gm)].map(([, json]) => JSON.parse(json));

/** Polls until `check` gives something truthy, and resolves to that. */
export async function eventually(check, timeoutMs = 30_000) {
  for (const until = Date.now() + timeoutMs; ; await sleep(25)) {
    const value = await check();
    if (value) return value;
    if (Date.now() > until) throw new Error(`Still not true after ${timeoutMs} ms: ${check}`);
  }
}

/** `serve(path, content | handler, headers)` returns the URL; `hits` lists every request target as it arrived. */
export async function startOrigin() {
  const routes = new Map();
  const hits = [];
  const server = createServer((request, response) => {
    hits.push(request.url);
    const handler = routes.get(request.url.split('?')[0]);
    return handler ? handler(request, response) : response.writeHead(404).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${server.address().port}`;
  return {
    url,
    hits,
    serve(path, content, headers = {}) {
      routes.set(
        path,
        typeof content === 'function' ? content : (_request, response) => response.writeHead(200, headers).end(content),
      );
      return url + path;
    },
    close: () => new Promise((resolve) => server.close(resolve).closeAllConnections()),
  };
}
