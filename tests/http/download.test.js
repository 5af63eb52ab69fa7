import { gzipSync } from 'node:zlib';
import { collectBytes } from '#lib/async/byte-streams.js';
import { withDownload } from '#lib/http/download.js';
import { startOrigin } from '../support/client.js';

let origin, port;
beforeAll(async () => ({ port } = new URL((origin = await startOrigin()).url)));
afterAll(() => origin.close());
beforeEach(() => (origin.hits.length = 0));

// Every name resolves to the test's own server, so nothing here can leave loopback.
const resolveName = (_name, options, callback) =>
  options.all ? callback(null, [{ address: '127.0.0.1', family: 4 }]) : callback(null, '127.0.0.1', 4);

function get(url, rules) {
  const defaults = { allowHosts: ['127.0.0.1'], maxBytes: 1000, signal: new AbortController().signal, resolveName };
  return withDownload(url, { ...defaults, ...rules }, async ({ bytes, ...rest }) => ({
    ...rest,
    text: (await collectBytes(bytes)).toString(),
  }));
}

const redirect = (location) => (_request, response) => response.writeHead(302, { location }).end();

test.each(['127.0.0.1', '2130706433', '0x7f.1', '[::ffff:127.0.0.1]', 'localhost', 'looks-public.example'])(
  'refuses %s before connecting',
  async (host) => {
    origin.serve('/secret', 'secret');
    await expect(get(`http://${host}:${port}/secret`, { allowHosts: [] })).rejects.toMatchObject({
      code: 'url_forbidden',
    });
    expect(origin.hits).toEqual([]);
  },
);

test('judges each redirect anew', async () => {
  origin.serve('/hop', redirect(`http://inner.example:${port}/secret`));
  await expect(get(`http://allowed.example:${port}/hop`, { allowHosts: ['allowed.example'] })).rejects.toMatchObject({
    code: 'url_forbidden',
  });
  await expect(get(origin.serve('/file', redirect('file:///etc/passwd')))).rejects.toThrow(
    'redirects to something other than HTTP',
  );
  expect(origin.hits).toEqual(['/hop', '/file']);
});

test('follows five redirects and no more', async () => {
  origin.serve('/0', 'end');
  for (let hop = 1; hop <= 6; hop++) origin.serve(`/${hop}`, redirect(String(hop - 1)));
  expect((await get(`${origin.url}/5`)).text).toBe('end');
  await expect(get(`${origin.url}/6`)).rejects.toThrow('Invalid or inaccessible URL: more than 5 redirects');
});

test('works with or without percent-encoding, and never re-encodes a signature', async () => {
  origin.serve('/r%C3%A9sum%C3%A9%20100%25.txt', 'x');
  const query = "?sig=a%2Fb+c%3d&name='q'&x=%";
  for (const path of ['/résumé 100%.txt', '/r%C3%A9sum%C3%A9%20100%25.txt']) {
    expect((await get(origin.url + path + query)).filename).toBe('résumé 100%.txt');
  }
  expect(origin.hits).toEqual(Array(2).fill(`/r%C3%A9sum%C3%A9%20100%25.txt${query}`));
});

test("takes the name from the server's header, and undoes compression", async () => {
  const headers = {
    'content-encoding': 'gzip',
    'content-disposition': "attachment; filename*=UTF-8''%E4%BC%9A%E8%AD%B0.txt",
  };
  expect(await get(origin.serve('/get', gzipSync('plain'), headers))).toMatchObject({
    text: 'plain',
    filename: '会議.txt',
  });
});

test('stops at the size limit, whether declared, streamed or compressed', async () => {
  const declared = origin.serve('/declared', (_request, response) =>
    response.writeHead(200, { 'content-length': 5000 }).write('x'),
  );
  const bomb = origin.serve('/bomb', gzipSync(Buffer.alloc(100_000)), { 'content-encoding': 'gzip' });
  for (const url of [declared, origin.serve('/streamed', 'x'.repeat(1001)), bomb]) {
    await expect(get(url)).rejects.toMatchObject({ code: 'limit_exceeded' });
  }
});

test('gives up on silence, before the headers or inside the body', async () => {
  for (const handler of [() => {}, (_request, response) => response.write('start')]) {
    await expect(get(origin.serve('/silent', handler), { idleMs: 100 })).rejects.toMatchObject({
      code: 'url_unreachable',
      transient: true,
    });
  }
});

test('never takes a cut-off body for the file', async () => {
  const cut = (_request, response) =>
    response.writeHead(200, { 'content-length': 100 }).write('half', () => response.destroy());
  await expect(get(origin.serve('/cut', cut))).rejects.toThrow('the connection was cut before the file ended');
});
