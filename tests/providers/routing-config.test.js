import { fileURLToPath } from 'node:url';
import { inspect } from 'node:util';
import { loadRoutingConfig } from '#lib/providers/routing-config.js';
import { failureOf, fileOf } from './harness.js';

const KEY = 'sk-very-secret';
const load = async (content, env = {}, settings = {}) =>
  loadRoutingConfig({ path: await fileOf(content), ...settings }, env);
const providersOf = (config, name) => config.routes.get(name).steps.map((step) => step.provider);
const withEndpoint = (fields) => `endpoints:\n  a: { kind: markdown, url: "http://a.test", ${fields} }\n`;
const withRoute = (name, ...steps) => `${withEndpoint('')}models:\n  - { name: ${name}, providers: [${steps}] }\n`;

test('the example file loads', async () => {
  const path = fileURLToPath(new URL('../../docs/providers.example.yaml', import.meta.url));
  const config = await loadRoutingConfig(
    { path },
    { AZURE_WHISPER_KEY: 'one', OPENAI_API_KEY: 'two', CONVERTER_KEY: 'three' },
  );

  expect([...config.routes.keys()]).toEqual(['transcribe', 'private', 'convert', 'pdf']);
  expect(config.routes.get('transcribe').steps).toMatchObject([
    { model: 'whisper-1', endpoint: { headers: { 'api-key': 'one' }, timeoutMs: 180_000, requestsPerMinute: 3 } },
    { endpoint: { headers: { Authorization: 'Bearer two' } } },
    { endpoint: { timeoutMs: 600_000 } },
    { provider: 'builtin' },
  ]);
  expect(config.routes.get('convert').steps[2]).toMatchObject({
    model: 'convert',
    endpoint: { method: 'GET', url: 'https://converter.example.com/api/convert?code=three&uri=' },
  });
});

test('nothing set, or an empty file, means no routes', async () => {
  expect((await loadRoutingConfig({}, {})).routes.size).toBe(0);
  expect((await load('# Nothing yet\n')).routes.size).toBe(0);
});

test('the shorthand settings make routes, which the file can replace', async () => {
  const settings = { markitdownUrl: 'http://m.test/?uri=', docToPdfUrl: 'http://p.test/' };
  expect(providersOf(await loadRoutingConfig(settings, {}), 'convert')).toEqual(['markitdown', 'builtin']);
  const config = await load(withRoute('convert', '{ provider: a }'), {}, settings);
  expect([providersOf(config, 'convert'), providersOf(config, 'pdf')]).toEqual([['a'], ['doc-to-pdf']]);
});

test("a variable's value stays text", async () => {
  const file = `${withEndpoint('headers: { key: "${KEY}" }')}models: [{ name: x, providers: [{ provider: a }] }]`;
  const config = await load(file, { KEY: '", url: $& ${OTHER} #\n' });
  expect(config.routes.get('x').steps[0].endpoint.headers).toEqual({ key: '", url: $& ${OTHER} #' });
});

test.each(['utf8', 'utf16le'])('a file saved on Windows as %s loads', async (encoding) => {
  const file = `\ufeff${withRoute('convert', '{ provider: a }')}`.replaceAll('\n', '\r\n');
  expect(providersOf(await load(Buffer.from(file, encoding)), 'convert')).toEqual(['a']);
});

test.each([
  [`endpoints:\n  a: { headers: { key: ${KEY} ]\n`, /not valid YAML at line 2, column \d+/],
  [`endpoints: *${KEY}`, /not valid YAML/],
  ['endpoints: &self { a: *self }', /nested too deeply/],
  [withEndpoint('quotaURL: x'), /endpoints\.a\.quotaURL: unknown setting/],
  [withEndpoint(`quotaUrl: "ftp://a.test/?key=${KEY}"`), /endpoints\.a\.quotaUrl: must be an http or https URL/],
  [withEndpoint(`headers: { api-key:${KEY} }`), /endpoints\.a\.headers\.api-key/],
  [withEndpoint(`headers: { key: "${KEY}\\nHost: b" }`), /headers\.key: must be one line/],
  [withEndpoint('headers: { key: "${MISSING}" }'), /headers\.key: the environment variable MISSING is not set/],
  [withEndpoint('timeoutSeconds: 0'), /endpoints\.a\.timeoutSeconds/],
  ['endpoints: { a: { kind: pdf, method: GET, url: "http://a.test" } }', /only a markdown endpoint can use GET/],
  ['endpoints: { builtin: { kind: pdf, url: "http://a.test" } }', /endpoints\.builtin: this name is kept/],
  [withRoute('x'), /models\[0\]\.providers/],
  [withRoute('x', '{ provider: b }'), /models\[0\]\.providers\[0\]: unknown provider "b"; there are: a, builtin/],
  [
    withRoute('x', '{ provider: a, condition: "balance > 0 or errors" }'),
    /condition: unknown name "errors" at position 16/,
  ],
  [withRoute('transcribe', '{ provider: a }'), /needs providers of kind transcription/],
  [withRoute('pdf', '{ provider: builtin }'), /needs providers of kind pdf/],
  [withRoute('x', '{ provider: a }', '{ provider: builtin }').replace('markdown', 'pdf'), /mixes providers/],
  [`${withRoute('x', '{ provider: a }')}  - { name: x, providers: [{ provider: a }] }`, /"x" is listed twice/],
])('fault %#: %j', async (content, message) => {
  const error = await failureOf(load(content));
  expect(error).toMatchObject({ code: 'invalid_setting', message: expect.stringMatching(/^PROVIDERS_CONFIG: /) });
  expect(error.message).toMatch(message);
  expect(inspect(error)).not.toContain(KEY);
});

test('a file that is not there', async () => {
  await expect(loadRoutingConfig({ path: `${await fileOf('')}.yaml` }, {})).rejects.toThrow(
    'PROVIDERS_CONFIG: the file cannot be read (ENOENT)',
  );
});
