import { setTimeout as sleep } from 'node:timers/promises';
import { failureOf, fakeProvider, fileOf, providersFor } from './harness.js';

const WORKS = { json: { text: 'converted' } };
const comeBack = (after, status = 429) => ({ status, headers: { 'retry-after': after } });
const path = await fileOf('content');

/** A route with a provider for each of these endpoint settings. */
async function routeOf(...endpoints) {
  const fakes = await Promise.all(endpoints.map(() => fakeProvider(WORKS)));
  const routing = {
    endpoints: Object.fromEntries(
      fakes.map(({ url }, index) => [`p${index}`, { kind: 'markdown', url, ...endpoints[index] }]),
    ),
    models: [
      {
        name: 'convert',
        providers: fakes.map((_, index) => ({ provider: `p${index}`, condition: 'error_count < 2' })),
      },
    ],
  };
  const built = await providersFor(routing);
  const reader = async ({ filename, ...options } = {}) =>
    (await built.providers.toMarkdown({ file: { path, filename }, ...options })).reader;
  return { ...built, routing, fakes, reader };
}

async function until(holds) {
  while (!holds()) await sleep(5);
}

describe('Retry-After', () => {
  test('is waited out when nobody else can take the work, and is no fault of the provider', async () => {
    const { fakes, reader } = await routeOf({});
    const inMilliseconds = { status: 429, headers: { 'retry-after': '9999', 'retry-after-ms': '1' } };
    const answers = [comeBack('0'), inMilliseconds, comeBack(new Date().toUTCString()), comeBack('0', 503), WORKS];
    fakes[0].answer = () => answers.shift();
    expect(await reader()).toBe('p0');
    expect(answers).toEqual([]);
  });

  test('sends the work to the next provider, and later work too', async () => {
    const { fakes, reader } = await routeOf({}, {});
    fakes[0].answer = comeBack('100');
    expect([await reader(), await reader()]).toEqual(['p1', 'p1']);
    expect(fakes[0].calls).toHaveLength(1);
  });

  test('of two busy providers, the one that is free first gets the work', async () => {
    const { fakes, reader } = await routeOf({}, {});
    const answers = [comeBack('0'), WORKS];
    fakes[0].answer = comeBack('100');
    fakes[1].answer = () => answers.shift();
    expect(await reader()).toBe('p1');
    expect(fakes[0].calls).toHaveLength(1);
  });

  test("beyond the call's deadline fails at once, and says how long it is", async () => {
    const { fakes, reader } = await routeOf({});
    fakes[0].answer = comeBack('900');
    await expect(reader()).rejects.toThrow('p0 answered 429 (Too Many Requests) and asks for a wait of 900 s');
    await expect(reader()).rejects.toThrow('p0 is busy and asks for a wait');
    expect(fakes[0].calls).toHaveLength(1);
  });

  test('given for ever ends at the deadline', async () => {
    const { fakes, reader } = await routeOf({ timeoutSeconds: 1 });
    fakes[0].answer = comeBack('0');
    await expect(reader()).rejects.toMatchObject({ code: 'providers_failed' });
    expect(fakes[0].calls.length).toBeLessThanOrEqual(7);
  });

  test('is not waited out for a caller who has left', async () => {
    const { fakes, reader, logged } = await routeOf({});
    fakes[0].answer = comeBack('100');
    const control = new AbortController();
    const outcome = failureOf(reader({ signal: control.signal }));
    await until(() => logged.length > 0);
    control.abort(new Error('The caller left'));
    expect(await outcome).toBe(control.signal.reason);
  });
});

describe('requestsPerMinute', () => {
  const OVER_A_MINUTE = 62_000;

  test('holds across instances, and work beyond it goes to the next provider', async () => {
    const { reader, routing, state, clock } = await routeOf({ requestsPerMinute: 2 }, {});
    expect((await Promise.all([reader(), reader(), reader()])).sort()).toEqual(['p0', 'p0', 'p1']);
    const other = await providersFor(routing, { state });
    expect((await other.providers.toMarkdown({ file: { path } })).reader).toBe('p1');
    clock.now += OVER_A_MINUTE;
    expect(await reader()).toBe('p0');
  });

  test('makes work wait when there is no other provider, by turns between contexts', async () => {
    const { fakes, reader, clock } = await routeOf({ requestsPerMinute: 1 });
    await reader({ filename: 'a0', owner: 'a' });
    const waiting = ['a1', 'a2', 'a3', 'b1'].map((filename) => reader({ filename, owner: filename[0] }));
    await sleep(50);
    for (let calls = 1; calls <= waiting.length; calls++) {
      expect(fakes[0].calls).toHaveLength(calls);
      clock.now += OVER_A_MINUTE;
      await until(() => fakes[0].calls.length > calls);
    }
    await Promise.all(waiting);
    const order = fakes[0].calls.map((call) => call.file.name);
    expect(order.indexOf('b1')).toBeLessThan(order.indexOf('a2'));
  });
});
