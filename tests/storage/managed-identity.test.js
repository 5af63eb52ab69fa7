// The app as the template deploys it with `storageAccess: 'identity'`: Azurite takes bearer tokens over https, and a
// loopback server plays the identity endpoint that Azure gives a function app.
import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:https';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { form, startOrigin } from '../support/client.js';
import { startFunctionsHost } from '../support/functions-host.js';
import { endProcess, freePort, makeTempDir, removeDir, spawnUntil } from '../support/processes.js';
import { DAY, HOUR } from '../support/service.js';

const CLIENT_ID = '11111111-1111-4111-8111-111111111111';
const OBJECT_ID = '22222222-2222-4222-8222-222222222222';
const IDENTITY_HEADER = 'known-to-the-app';

// Node cannot make a certificate, and a private key does not belong in the repository.
const hasOpenssl = spawnSync('openssl', ['version']).status === 0;
const describeWithOpenssl = hasOpenssl || process.env.CI === 'true' ? describe : describe.skip;

function makeCertificate(folder) {
  const [cert, key] = [join(folder, 'cert.pem'), join(folder, 'key.pem')];
  const options = '-x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=azurite -addext subjectAltName=IP:127.0.0.1';
  execFileSync('openssl', ['req', ...options.split(' '), '-out', cert, '-keyout', key], { stdio: 'pipe' });
  return { cert, key };
}

const resolve = createRequire(import.meta.url).resolve;

/** Since version 2026-04-06 a delegated link signs two more fields, empty in ours. Azurite 3.35 is older than that. */
const NEWER_SIGNATURES = `
  const signing = require(${JSON.stringify(resolve('azurite/dist/src/blob/authentication/IBlobSASSignatureValues.js'))});
  const sign = signing.generateBlobSASSignatureWithUDK;
  signing.generateBlobSASSignatureWithUDK = (values, ...rest) =>
    sign(values.version < '2026-04-06' ? values : { ...values, encryptionScope: '\\n\\n' }, ...rest);
`;

async function startAzuriteWithTokens(cwd, { cert, key }) {
  writeFileSync(join(cwd, 'signatures.cjs'), NEWER_SIGNATURES);
  const [blobPort, queuePort] = [await freePort(), await freePort()];
  const script = resolve('azurite/dist/src/azurite.js');
  const flags = '--oauth basic --tablePort 0 --silent --skipApiVersionCheck --disableTelemetry --inMemoryPersistence';
  const args = [
    script,
    '--blobPort',
    blobPort,
    '--queuePort',
    queuePort,
    '--cert',
    cert,
    '--key',
    key,
    ...flags.split(' '),
  ];
  const { child } = await spawnUntil(
    process.execPath,
    ['--require', './signatures.cjs', ...args],
    /Table service is successfully/,
    { cwd },
  );
  const endpoint = (port) => `https://127.0.0.1:${port}/devstoreaccount1`;
  return { blobs: endpoint(blobPort), queues: endpoint(queuePort), close: () => endProcess(child) };
}

/** Azurite checks a token's times, issuer and audience, but not its signature. */
function answerTokenRequest(incoming, response) {
  const query = new URL(incoming.url, 'http://identity').searchParams;
  if (incoming.headers['x-identity-header'] !== IDENTITY_HEADER || query.get('client_id') !== CLIENT_ID) {
    return response.writeHead(400).end('{}');
  }
  const now = Math.floor(Date.now() / 1000);
  const times = { iat: now - 60, nbf: now - 60, exp: now + (30 * DAY) / 1000 };
  const claims = {
    ...times,
    aud: query.get('resource'),
    iss: 'https://sts.windows.net/t/',
    oid: OBJECT_ID,
    tid: CLIENT_ID,
  };
  const parts = [{ alg: 'none', typ: 'JWT' }, claims].map((part) =>
    Buffer.from(JSON.stringify(part)).toString('base64url'),
  );
  const token = {
    access_token: `${parts.join('.')}.`,
    expires_on: claims.exp,
    resource: claims.aud,
    token_type: 'Bearer',
  };
  response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify(token));
}

describeWithOpenssl('storage under a managed identity', () => {
  let root, ca, azurite, identity, host;

  async function follow(url, { body, ...options } = {}) {
    const [response] = await once(request(url, { ca, ...options }).end(body), 'response');
    return { status: response.statusCode, text: await text(response) };
  }
  const upload = async (hash) =>
    (await host.call('POST', '/api/upload', { body: form([['a.txt', 'Hello.']], { hash }) })).body;
  const checkHash = async (hash) => (await host.call('GET', '/api/process', { query: { checkHash: true, hash } })).body;
  /** The link's end, and the start and end of the key that signed it. */
  function timesOf(link) {
    const [end, keyStart, keyEnd] = ['se', 'skt', 'ske'].map((name) =>
      Date.parse(new URL(link).searchParams.get(name)),
    );
    return { end, keyStart, keyEnd };
  }

  beforeAll(async () => {
    root = await makeTempDir();
    const certificate = makeCertificate(root);
    ca = readFileSync(certificate.cert);
    [azurite, identity] = await Promise.all([startAzuriteWithTokens(root, certificate), startOrigin()]);
    host = await startFunctionsHost({
      AZURE_STORAGE__blobServiceUri: azurite.blobs,
      AZURE_STORAGE__queueServiceUri: azurite.queues,
      AZURE_STORAGE__clientId: CLIENT_ID,
      // With these two the library asks only this endpoint, and with the third it tries no developer tool's login.
      IDENTITY_ENDPOINT: identity.serve('/token', answerTokenRequest),
      IDENTITY_HEADER,
      AZURE_TOKEN_CREDENTIALS: 'prod',
      NODE_EXTRA_CA_CERTS: certificate.cert,
      DATA_DIR: join(root, 'data'),
      TMPDIR: root,
    });
  });
  afterEach(() => host?.setClockAhead(0));
  afterAll(async () => {
    await Promise.all([host?.close(), azurite?.close(), identity?.close()]);
    await removeDir(root);
  });

  test('a link is signed with a user delegation key, works, and lives 5 days', async () => {
    const { url, shortLivedUrl } = await upload('five-days');
    expect(new URL(url).searchParams.get('skoid')).toBe(OBJECT_ID);
    expect((timesOf(url).end - Date.now()) / DAY).toBeCloseTo(5, 1);
    for (const link of [url, shortLivedUrl]) expect(await follow(link)).toEqual({ status: 200, text: 'Hello.' });
    expect((await follow(url.replace('sp=r', 'sp=rw'))).status).toBe(403);
  });

  test('our own link can be processed, and its file kept and deleted', async () => {
    const { url } = await upload('whole-life');
    expect((await host.call('GET', '/api/process', { query: { uri: url, requestId: 'r' } })).body).toEqual(['Hello.']);
    const json = { hash: 'whole-life', retention: 'permanent' };
    expect((await host.call('POST', '/api/setRetention', { json })).status).toBe(200);
    await host.call('DELETE', '/api/delete', { query: { hash: 'whole-life' } });
    expect((await follow(url)).status).toBe(404);
  });

  test('a direct upload goes through a delegated link', async () => {
    const { id, uploadUrl, method, headers } = (
      await host.call('POST', '/api/uploads', { json: { filename: 'a.txt' } })
    ).body;
    expect((await follow(uploadUrl, { method, headers, body: 'Direct.' })).status).toBe(201);
    const { url } = (await host.call('POST', `/api/uploads/${id}/complete`)).body;
    expect((await follow(url)).text).toBe('Direct.');
  });

  test('a job reaches the queue', async () => {
    const query = { uri: (await upload('queued')).url, requestId: 'r', async: true };
    expect(await host.call('GET', '/api/process', { query })).toMatchObject({ status: 202, body: { state: 'queued' } });
  });

  test('the key serves for a day and is then renewed, so no link outlives it', async () => {
    const first = await upload('ageing');
    await host.setClockAhead(23 * HOUR);
    const late = timesOf((await upload('late')).url);
    expect(late.keyStart).toBe(timesOf(first.url).keyStart);
    expect(late.end).toBeLessThan(late.keyEnd);
    expect((await checkHash('ageing')).url).toBe(first.url);

    await host.setClockAhead(4 * DAY);
    const renewed = timesOf((await checkHash('ageing')).url);
    expect((renewed.keyStart - late.keyStart) / DAY).toBeCloseTo(4, 1);
    expect((renewed.end - Date.now()) / DAY).toBeCloseTo(9, 1);
    expect(renewed.end).toBeLessThan(renewed.keyEnd);
    expect(renewed.keyEnd - renewed.keyStart).toBeLessThan(7 * DAY);
  });
});
