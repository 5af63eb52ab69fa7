// What the built entry file registers with the real `@azure/functions` library, given the settings for `func start`.
import { readFileSync } from 'node:fs';
import { JOB_LIMITS, TIMEOUTS } from '#lib/limits.js';
import { startOrigin } from '../support/client.js';
import { routePattern, startFunctionsHost, withFunctionsHost } from '../support/functions-host.js';

const readJson = (name) => JSON.parse(readFileSync(new URL(`../../${name}`, import.meta.url), 'utf8'));

let host;
beforeAll(async () => void (host = await startFunctionsHost(readJson('local.settings.json.example').Values)));
afterAll(() => host?.close());

test('names are valid, and distinct ignoring case', () => {
  const names = host.functions.map(({ name }) => name.toLowerCase());
  expect(new Set(names).size).toBe(names.length);
  for (const name of names) expect(name).toMatch(/^(?!host$)[a-z][\w-]{0,127}$/);
});

test('every route has its methods, and only health, the page and signed links go without a key', () => {
  const rows = host.ofType('httpTrigger').map(({ route, methods, authLevel }) => `${authLevel} ${methods} ${route}`);
  expect(rows.filter((row) => !row.startsWith('function ')).sort()).toEqual([
    'anonymous GET health',
    'anonymous GET openapi.json',
    'anonymous GET page/{file}',
    'anonymous GET,HEAD files/{*name}',
    'anonymous GET,HEAD {ignored:maxlength(0)?}',
    'anonymous PUT files/{*name}',
  ]);
  expect(rows).toEqual(
    expect.arrayContaining([
      'function GET,POST,PUT,DELETE api/CortexFileHandler',
      'function GET,POST,PUT,DELETE api/MediaFileChunker',
      'function GET,POST,PUT,DELETE file-handler',
      'function GET,POST,PUT,DELETE api/file-handler',
      'function POST api/upload',
      'function GET,POST api/process',
      'function DELETE api/delete',
      'function POST,PUT api/setRetention',
      'function GET,POST api/markitdown',
      'function POST api/uploads',
      'function POST api/uploads/{id}/complete',
      'function GET,DELETE api/jobs/{id}',
      'function GET api/jobs/{id}/events',
      'function GET,POST,DELETE v1/files/{bucketId}',
      'function GET v1/files/{bucketId}/stream',
      'function GET,POST,DELETE backend-api/v2/files/{bucketId}',
      'function GET backend-api/v2/files/{bucketId}/stream',
      'function POST v1/chat/expand',
      'function GET,DELETE api/files',
      'function POST v1/audio/transcriptions',
      'function PUT process',
      'function GET markitdown/{*url}',
      'function GET,POST mcp',
    ]),
  );
});

test('where a request fits two functions both hosts pick the same, and no route is one that the host keeps for itself', () => {
  // If any path fits both, so does one route with its placeholders filled from the other's segments.
  const fill = (route, other) =>
    route.split('/').map((part, index) => (/^\{\*?\w+\}$/.test(part) ? (other.split('/')[index] ?? part) : part));
  const overlaps = (a, b) =>
    a.methods.some((method) => b.methods.includes(method)) &&
    routePattern(b.route).test(`/${fill(a.route, b.route).join('/')}`);
  expect(overlaps({ methods: ['GET'], route: 'a/{x}/c' }, { methods: ['GET'], route: 'A/b/{*y}' })).toBe(true);

  const all = host.ofType('httpTrigger');
  // Each pair is in the order of the route table, which the standalone server follows. Azure goes by name.
  const clashes = all.flatMap((a, index) =>
    all.slice(index + 1).flatMap((b) => (overlaps(a, b) || overlaps(b, a) ? [[a.name, b.name]] : [])),
  );
  expect(clashes).toEqual([
    ['bucketMedia', 'files'],
    ['bucketThumbnail', 'files'],
  ]);
  for (const { route } of all) expect(route).toMatch(/^(?!admin|runtime)[^/]/i);
});

test('streams are on', () => {
  expect(host.capabilities.HttpUri).toMatch(/^http:\/\/localhost:\d+\/$/);
});

test('cleanup runs each quarter of an hour, and not at start-up', () => {
  expect(host.ofType('timerTrigger')).toMatchObject([
    { name: 'cleanup', schedule: '0 */15 * * * *', runOnStartup: false },
  ]);
});

test('the queue trigger names the connection string, or else the prefix of the identity settings', async () => {
  const trigger = { name: 'runJob', queueName: 'file-handler-jobs' };
  expect(host.ofType('queueTrigger')).toMatchObject([{ ...trigger, connection: 'AZURE_STORAGE_CONNECTION_STRING' }]);
  const origin = await startOrigin();
  const identity = {
    AZURE_STORAGE__blobServiceUri: origin.url,
    AZURE_STORAGE__queueServiceUri: origin.url,
    IDENTITY_ENDPOINT: `${origin.url}/token`,
    IDENTITY_HEADER: 'unused',
  };
  await withFunctionsHost(identity, (other) => {
    expect(other.ofType('queueTrigger')).toMatchObject([{ ...trigger, connection: 'AZURE_STORAGE' }]);
  }).finally(origin.close);
  // Start-up has 30 s on Flex Consumption, so it must not wait for a token or a store.
  expect(origin.hits).toEqual([]);
});

test('host.json agrees with the code', () => {
  const hostJson = readJson('host.json');
  const [hours, minutes] = hostJson.functionTimeout.split(':').map(Number);
  expect((hours * 60 + minutes) * 60_000).toBeGreaterThan(TIMEOUTS.longCallMs);
  expect(hostJson.extensions.http.routePrefix).toBe('');
  const { batchSize, newBatchThreshold } = hostJson.extensions.queues;
  expect(batchSize + newBatchThreshold).toBe(JOB_LIMITS.concurrent);
});

test.each([
  [{ REDIS_KEY_LAYOUT: 'nested' }, 'The setting REDIS_KEY_LAYOUT must be one of: flat, per-context.'],
  [{ WEBSITE_SITE_NAME: 'app' }, 'The setting AZURE_STORAGE_CONNECTION_STRING is required on Azure'],
  [{ REDIS_CONNECTION_STRING: '@Microsoft.KeyVault(VaultName=v;SecretName=s)' }, 'Azure could not resolve'],
])('%j stops start-up', async (settings, message) => {
  await expect(withFunctionsHost(settings, () => {})).rejects.toThrow(message);
});

test('a wrong providers file leaves the worker running, and each call names it', async () => {
  await withFunctionsHost({ PROVIDERS_CONFIG: 'no-such-file.yaml' }, async (other) => {
    const { status, headers, text } = await other.call('GET', '/health');
    expect([status, headers.get('x-error-code')]).toEqual([500, 'invalid_setting']);
    expect(text).toContain('PROVIDERS_CONFIG');
  });
});
