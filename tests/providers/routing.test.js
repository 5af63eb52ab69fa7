import { inspect } from 'node:util';
import { HANG, memoryState } from '../support/fake-provider.js';
import { failureOf, fakeProvider, fileOf, providersFor } from './harness.js';

const MINUTE = 60_000;
const KEY = 'sk-live/very+secret';
const WORKS = { json: { text: 'converted' } };
const file = { path: await fileOf('content') };

/** A route of two providers; `condition` and `endpoint` apply to the first. */
async function twoProviders({ condition, endpoint, state } = {}) {
  const [first, second] = await Promise.all([fakeProvider(WORKS), fakeProvider(WORKS)]);
  const routing = {
    endpoints: {
      first: {
        kind: 'markdown',
        url: `${first.url}?code=${encodeURIComponent(KEY)}`,
        quotaUrl: first.quotaUrl,
        headers: { Authorization: `Bearer ${KEY}` },
        ...endpoint,
      },
      second: { kind: 'markdown', url: second.url },
    },
    models: [{ name: 'convert', providers: [{ provider: 'first', condition }, { provider: 'second' }] }],
  };
  const built = await providersFor(routing, { state });
  const convert = (options) => built.providers.toMarkdown({ file, ...options });
  return { ...built, first, second, routing, convert, reader: async () => (await convert()).reader };
}

test('the first provider that works is the only one called', async () => {
  const { first, second, reader } = await twoProviders();
  expect(await reader()).toBe('first');
  expect(first.calls[0].headers.authorization).toBe(`Bearer ${KEY}`);
  expect([first.quotaCalls, second.calls]).toEqual([[], []]);
});

describe('a provider that fails gives way, and is used again once it recovers', () => {
  const flood = (response) => {
    const more = () => response.destroyed || response.write(Buffer.alloc(4 * 1024 * 1024, ' '), more);
    more();
  };
  test.each([
    ['an error', { status: 500 }, 'answered 500 (Internal Server Error)'],
    ['a 429', { status: 429 }, 'answered 429 (Too Many Requests)'],
    ['a hang', HANG, 'did not answer within 1 s', 1],
    ['a hang midway', { send: (response) => response.write('{"text": "') }, 'did not answer within 1 s', 1],
    ['a dropped connection', { send: (response) => response.destroy() }, 'failed in transfer (ECONNRESET)'],
    ['a page of HTML', { body: '<html>Sign in</html>' }, 'answered with something other than a JSON object'],
    ['JSON with no text', { json: { error: 'no' } }, 'answered with neither "text" nor "markdown"'],
    ['an endless reply', { send: flood }, 'answered with more than 64 MiB'],
  ])('%s', async (_, answer, reason, timeoutSeconds = 30) => {
    const { first, reader, logged } = await twoProviders({ endpoint: { timeoutSeconds } });
    first.answer = answer;
    expect(await reader()).toBe('second');
    expect(logged).toEqual([`Provider first ${reason}`]);
    first.answer = WORKS;
    expect(await reader()).toBe('first');
  });
});

test('a reply too large for the main thread is read like a small one', async () => {
  const { first, convert, logged } = await twoProviders();
  const text = 'Grüße, 世界\n'.repeat(200_000);
  first.answer = { json: { text: text + KEY } };
  expect((await convert()).text === `${text}[hidden]`).toBe(true);
  first.answer = { body: JSON.stringify({ text }).slice(0, -1) };
  expect((await convert()).reader).toBe('second');
  expect(logged).toEqual(['Provider first answered with something other than a JSON object']);
});

test('when none succeeds, the error tells what happened to each', async () => {
  const { second, convert } = await twoProviders({ condition: 'balance > 0' });
  await second.close();
  await expect(convert()).rejects.toMatchObject({
    code: 'providers_failed',
    message:
      'No provider could convert the file to Markdown: first was skipped because its condition is false; ' +
      'second failed in transfer (ECONNREFUSED)',
  });
});

describe('quotas', () => {
  const condition = 'quota.credits.remaining > 0';
  const credits = (remaining) => ({ json: { credits: { remaining } } });

  test('are cached for five minutes, and a provider that has run dry is skipped', async () => {
    const { first, clock, reader } = await twoProviders({ condition });
    first.quota = credits('12.5');
    expect(await Promise.all([reader(), reader(), reader()])).toEqual(['first', 'first', 'first']);
    first.quota = credits(0);
    clock.now += 5 * MINUTE - 1;
    expect(await reader()).toBe('first');
    expect(first.quotaCalls).toHaveLength(1);
    clock.now += 1;
    expect(await reader()).toBe('second');
    expect(first.calls).toHaveLength(4);
    first.quota = credits(3);
    clock.now += 5 * MINUTE;
    expect(await reader()).toBe('first');
  });

  test.each([
    [429, 2],
    [500, 1],
  ])('after a %d have been fetched %d time(s)', async (status, fetches) => {
    const { first, reader } = await twoProviders({ condition });
    Object.assign(first, { quota: credits(5), answer: { status } });
    await reader();
    await reader();
    expect(first.quotaCalls).toHaveLength(fetches);
  });

  test.each([{ status: 503 }, { body: '[1]' }, HANG])('count as 0 while they cannot be had: %j', async (quota) => {
    const { first, reader, logged } = await twoProviders({ condition, endpoint: { timeoutSeconds: 1 } });
    first.quota = quota;
    expect(await reader()).toBe('second');
    expect(logged).toEqual([expect.stringContaining('counts as 0')]);
    first.quota = credits(1);
    expect(await reader()).toBe('first');
  });

  test('count as 0 with no quota URL', async () => {
    const { reader } = await twoProviders({ condition: 'balance == 0', endpoint: { quotaUrl: undefined } });
    expect(await reader()).toBe('first');
  });
});

describe('error_count', () => {
  test('covers the last hour', async () => {
    const { first, clock, reader } = await twoProviders({ condition: 'error_count < 2' });
    first.answer = { status: 500 };
    await reader();
    clock.now += 30 * MINUTE;
    await reader();
    first.answer = WORKS;
    clock.now += 29 * MINUTE;
    expect(await reader()).toBe('second');
    clock.now += 2 * MINUTE;
    expect(await reader()).toBe('first');
  });

  test('leaves out refusals of one request, and calls that the caller gave up', async () => {
    const { first, second, convert, reader } = await twoProviders({ condition: 'error_count == 0' });
    const control = new AbortController();
    first.answer = () => (control.abort(), HANG);
    expect(await failureOf(convert({ signal: control.signal }))).toBe(control.signal.reason);
    expect(second.calls).toEqual([]);
    for (const status of [400, 415]) {
      first.answer = { status };
      expect(await reader()).toBe('second');
    }
    first.answer = WORKS;
    expect(await reader()).toBe('first');
  });
});

describe('the shared state', () => {
  test("carries one instance's quota and errors to another", async () => {
    const { first, routing, state, reader } = await twoProviders({ condition: 'balance > 0 and error_count == 0' });
    Object.assign(first, { quota: { json: { balance: 1 } }, answer: { status: 500 } });
    await reader();
    await (await providersFor(routing, { state })).providers.toMarkdown({ file });
    expect([first.calls.length, first.quotaCalls.length]).toEqual([1, 1]);
  });

  test('may be down', async () => {
    const down = () => Promise.reject(new Error('The store is down'));
    const state = Object.fromEntries(Object.keys(memoryState()).map((method) => [method, down]));
    const { first, reader, logged } = await twoProviders({ condition: 'balance > 0 and error_count == 0', state });
    first.quota = { json: { balance: 1 } };
    expect(await reader()).toBe('first');
    first.answer = { status: 429 };
    expect(await reader()).toBe('second');
    expect(logged).toContainEqual(expect.stringContaining('The store is down'));
  });
});

describe('keys', () => {
  const echo = ({ url, headers }) => `${headers.authorization} ${url.search} ${btoa(KEY)}`;

  test('do not follow a redirect', async () => {
    const { first, reader } = await twoProviders();
    const elsewhere = await fakeProvider(WORKS);
    first.answer = { status: 307, headers: { location: elsewhere.url } };
    expect(await reader()).toBe('second');
    expect(elsewhere.calls).toEqual([]);
  });

  test.each([200, 400, 401])('reach no error, log or store when a provider echoes them with a %d', async (status) => {
    const { first, second, convert, logged, state } = await twoProviders({ condition: 'balance == 0' });
    first.answer = (call) => ({ status, body: echo(call) });
    first.quota = (call) => ({ status, json: { key: echo(call) } });
    second.answer = { status: 500 };
    const error = await failureOf(convert());
    expect(error.code).toBe('providers_failed');
    expect(inspect([error, logged, state.values], { depth: null })).not.toMatch(new RegExp(`secret|${btoa(KEY)}`));
  });

  test('are blanked in converted text', async () => {
    const { first, convert } = await twoProviders();
    first.answer = ({ url, headers }) => ({ json: { text: `${headers.authorization} ${url.search}` } });
    expect((await convert()).text).toBe('Bearer [hidden] ?code=[hidden]');
  });
});
