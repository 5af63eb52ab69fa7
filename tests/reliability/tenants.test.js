import { readdir } from 'node:fs/promises';
import { request } from 'node:http';
import { dirname } from 'node:path';
import { download, startOrigin, statusOf } from '../support/client.js';
import { onBothStacks, useService } from '../support/service.js';

/** Sends the path and headers as they are, which `fetch` will not. */
function rawStatus(base, path, headers) {
  return new Promise((resolve, reject) => {
    request(base, { path, headers, agent: false }, (response) => resolve(response.resume().statusCode))
      .on('error', reject)
      .end();
  });
}

onBothStacks((service, { mirrored }) => {
  let victim;
  beforeAll(async () => {
    victim = (
      await service.upload('secret.txt', 'Secret.', { hash: 'abc', contextId: 'ctx:victim', requestId: 'victim' })
    ).body;
    await service.upload('secret.txt', 'Secret.', { contextId: 'ctx:victim' }, '/v1/files/private');
  });
  afterEach(async () => {
    expect(await service.recordOf('abc', 'ctx:victim')).toMatchObject({ url: victim.url, permanent: false });
    expect((await download(victim.url)).text).toBe('Secret.');
    expect((await service.call('GET', '/v1/files/private', { query: { contextId: 'ctx:victim' } })).text).toMatch(
      /^```secret.txt\nSecret.\n```\n\n$/,
    );
    expect((await readdir(dirname(service.env.DATA_DIR))).filter((entry) => !['data', 'tmp'].includes(entry))).toEqual(
      [],
    );
  });

  test.each([
    ['abc:ctx:ctx:victim', undefined],
    ['abc:ctx', 'victim'],
    ['abc', 'victim'],
    ['abc', 'ctx:victim '],
    ['abc', 'CTX:VICTIM'],
    ['abc*', 'ctx:*'],
  ])("hash %j in context %j is never the victim's", async (hash, contextId) => {
    const id = { hash, contextId };
    const replies = [
      await service.checkHash(hash, id),
      await service.setRetention(hash, 'permanent', id),
      await service.delete(id),
      await service.process({ clearHash: true, ...id }),
    ];
    expect(replies.map(({ status }) => status)).toEqual([404, 404, 404, 404]);
    const own = (await service.upload('own.txt', 'Own.', id)).body;
    expect((await service.checkHash(hash, id)).body.url).toBe(own.url);
    await service.delete(id);
  });

  test("a URL spelled like a scoped key does not reach that context's cache", async () => {
    const origin = await startOrigin();
    const url = origin.serve('/doc', 'Theirs.');
    await service.process({ fetch: url, contextId: 'someone' });
    const { body } = await service.process({ fetch: origin.serve('/doc:ctx:someone', 'Mine.') });
    await origin.close();
    expect((await download(body.url)).text).toBe('Mine.');
  });

  test.each(['victim/', '/victim', 'x/../victim', '..', '.', '..\\victim', 'victim\0'])(
    'requestId %j is refused',
    async (requestId) => {
      expect([
        (await service.delete({ requestId })).status,
        (await service.upload('a.txt', 'x', { requestId })).status,
      ]).toEqual([400, 400]);
    },
  );

  test.each([
    'victi',
    'VICTIM',
    'victim.',
    'victim ',
    '%2e%2e%2fvictim',
    'victim?',
    '*',
    '~buckets',
    'ｖictim',
    'a:b@é',
  ])('requestId %j has a folder of its own', async (requestId) => {
    const { url } = (await service.upload('a.txt', 'x', { requestId })).body;
    expect((await service.delete({ requestId })).body.filter((address) => address.startsWith('http'))).toEqual([
      url.split('?')[0],
    ]);
  });

  test.each(['../../escape.txt', '..\\..\\escape.txt', '/etc/escape.txt', 'a.txt/../../escape.txt'])(
    'the file name %j is only a name',
    async (name) => {
      const { body } = await service.upload(name, 'x', { requestId: 'names' });
      expect([body.filename, service.nameOf(body.url)]).toEqual([
        'escape.txt',
        expect.stringMatching(/^names\/[\da-f-]+\.txt$/),
      ]);
    },
  );

  test.each(['..%2Fvictim', '..%5C..%5Cvictim', 'private', 'private%22,%22ctx:victim'])(
    'bucket %s is a bucket of its own',
    async (id) => {
      expect((await service.call('GET', `/v1/files/${id}`)).status).toBe(404);
      await service.upload('a.txt', 'Own.', {}, `/v1/files/${id}`);
      expect((await service.call('GET', `/v1/files/${id}`)).text).not.toContain('Secret');
      expect((await service.call('DELETE', `/v1/files/${id}`)).status).toBe(200);
    },
  );

  test('a link into our own storage counts only with a valid signature, even from an allowed host', async () => {
    const [address, signature] = victim.url.split('?');
    const [ownAddress, ownSignature] = (await service.upload('own.txt', 'Own.', { requestId: 'own' })).body.url.split(
      '?',
    );
    const name = service.nameOf(victim.url);
    const forged = [
      address,
      `${address}?${ownSignature}`,
      `${address}?${signature.replace('sig=', 'sig=A')}`,
      `${ownAddress}/../../${name}?${ownSignature}`,
      `${ownAddress}%2F..%2F..%2F${name}?${ownSignature}`,
      await service.services.links.readLink(name, Date.now() - 5000),
      (await service.services.links.createLink(name, Date.now() + 60_000)).url,
    ];
    for (const uri of forged) {
      const replies = [
        await service.process({ uri, requestId: 'r', save: true }),
        await service.process({ fetch: uri }),
      ];
      expect(replies.map(({ headers }) => headers.get('x-error-code'))).toEqual(['url_forbidden', 'url_forbidden']);
    }
  });

  test('gs:// stays inside the configured bucket', async () => {
    const name = service.nameOf(victim.url);
    for (const uri of [
      `gs://other/${name}`,
      `gs://cortextempfiles-2/${name}`,
      `gs://cortextempfiles/../other/${name}`,
      'gs://cortextempfiles/',
    ]) {
      expect((await service.process({ uri, requestId: 'r' })).headers.get('x-error-code')).toBe('url_forbidden');
    }
  });

  test.each([
    ['page.html', '<!doctype html><script>alert(1)</script>'],
    ['image.svg', '<svg xmlns="http://www.w3.org/2000/svg"><script>alert(1)</script></svg>'],
    ['feed.xml', '<?xml version="1.0"?><a xmlns:h="http://www.w3.org/1999/xhtml"><h:script>alert(1)</h:script></a>'],
    ['disguised.png', '<!doctype html><script>alert(1)</script>'],
  ])('%s is served as a download that cannot run script', async (name, content) => {
    const { headers } = await download((await service.upload(name, content)).body.url);
    expect(headers.get('content-disposition')).toMatch(/^attachment/);
    if (!mirrored)
      expect([headers.get('content-security-policy'), headers.get('x-content-type-options')]).toEqual([
        "sandbox; default-src 'none'",
        'nosniff',
      ]);
  });

  test('no path under /files leaves the stored files', async () => {
    for (const path of [
      '../signing.key',
      '..%2Fsigning.key',
      '%2e%2e/records/data.mdb',
      'victim/..%2F..%2Fsigning.key',
      '..%5Csigning.key',
      'victim',
      '%00',
      '%zz',
    ]) {
      expect([path, await rawStatus(service.url, `/files/${path}`)]).toEqual([path, 404]);
    }
  });
});

describe('without a key', () => {
  const service = useService('local', { CORS_ORIGINS: 'https://app.example', FETCH_ALLOW_HOSTS: '' });
  const deleting = (headers) => rawStatus(service.url, '/file-handler?operation=delete&requestId=r', headers);

  test.each([
    ['a script or form on another origin', { origin: 'https://evil.example' }],
    ['a sandboxed frame', { origin: 'null' }],
    ['an image or link on another site', { 'sec-fetch-site': 'cross-site' }],
    ['a page on another local port', { 'sec-fetch-site': 'same-site' }],
    ['a name that has been pointed at this machine', { host: 'evil.example', 'sec-fetch-site': 'same-origin' }],
  ])('%s cannot drive the service', async (_case, headers) => {
    const { url } = (await service.upload('a.txt', 'x', { requestId: 'r' })).body;
    expect([await deleting(headers), await statusOf(url)]).toEqual([403, 200]);
  });

  test('its own page, a plain client and a listed origin can', async () => {
    const allowed = [
      {},
      { origin: service.url, 'sec-fetch-site': 'same-origin' },
      { origin: 'https://app.example', 'sec-fetch-site': 'cross-site' },
    ];
    expect(await Promise.all(allowed.map(deleting))).toEqual([200, 200, 200]);
  });

  test('only a listed origin gets CORS headers, on preflights and on errors', async () => {
    const granted = async (method, origin) =>
      (await service.call(method, '/v1/files/none', { headers: { origin } })).headers.get(
        'access-control-allow-origin',
      );
    for (const method of ['OPTIONS', 'GET']) {
      expect([await granted(method, 'https://app.example'), await granted(method, 'https://evil.example')]).toEqual([
        'https://app.example',
        null,
      ]);
    }
  });

  test('links to our own storage work though loopback is otherwise refused', async () => {
    const { url } = (await service.upload('a.txt', 'Ours.')).body;
    expect((await service.process({ uri: url, requestId: 'r' })).body).toEqual(['Ours.']);
    expect((await service.process({ uri: `${service.url}/health`, requestId: 'r' })).headers.get('x-error-code')).toBe(
      'url_forbidden',
    );
  });
});
