import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, truncateSync } from 'node:fs';
import { getPriority } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { createDocumentConverter } from '#lib/documents/converter.js';
import { ServiceError } from '#lib/errors.js';
import { DOCUMENT_LIMITS } from '#lib/limits.js';
import { compoundOf, zipOf } from '../support/containers.js';
import { scratchFiles } from '../support/scratch-files.js';

const PARENT = fileURLToPath(new URL('./isolation/parent.js', import.meta.url));
const file = scratchFiles();
const converters = [];
afterEach(() => Promise.all(converters.splice(0).map((converter) => converter.close())));

function start(settings, isolation) {
  converters.push(createDocumentConverter({ workers: 1, ...settings }, isolation));
  return converters.at(-1);
}

function unruly(limits, settings) {
  const converter = start(settings, { script: new URL('./isolation/unruly-worker.js', import.meta.url), ...limits });
  const run = (behaviour, options, control) => converter.convert(file('x', behaviour), options, control);
  const ask = async (behaviour = 'describe', options) => JSON.parse((await run(behaviour, options)).text);
  return { converter, run, ask };
}

function isRunning(pid) {
  try {
    process.kill(pid, 0);
    // In a container with no init process, a dead orphan stays listed.
    return process.platform !== 'linux' || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

async function expectGone({ pid, scratch }) {
  const traces = () => ({ running: isRunning(pid), files: existsSync(scratch) });
  for (let tries = 0; tries < 400 && (traces().running || traces().files); tries++) await sleep(25);
  expect(traces()).toEqual({ running: false, files: false });
}

describe('with the real readers', () => {
  test('converts, reports progress, and keeps error codes across the process boundary', async () => {
    const converter = start();
    const steps = [];
    const archive = file(zipOf({ 'a.html': '<h1>Größe</h1>', 'b.txt': 'two' }));
    const conversion = await converter.convert(archive, {}, { onProgress: (...step) => steps.push(step) });
    expect(conversion.text).toBe('## File: a.html\n\n# Größe\n\n## File: b.txt\n\ntwo');
    expect(steps.at(-1)).toEqual([2, 2]);

    const error = await converter.convert(file(compoundOf({ EncryptedPackage: 'x' }))).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(ServiceError);
    expect(error.code).toBe('document_encrypted');
  });

  test('refuses a file over the size limit', async () => {
    const source = file('');
    truncateSync(source.path, DOCUMENT_LIMITS.fileBytes + 1);
    await expect(start().convert(source)).rejects.toMatchObject({ code: 'limit_exceeded' });
  });
});

describe('a job that goes wrong fails alone', () => {
  test.each([
    ['hang', { stallMs: 2500 }, 'conversion_timeout', /no progress/],
    ['crawl', { jobMs: 2500 }, 'conversion_timeout', /took longer/],
    ['crash', {}, 'conversion_crashed', /crashed/],
    ['needNative', {}, 'conversion_crashed', /crashed/],
    ['fillHeap', { workerMemoryBytes: 256 << 20 }, 'limit_exceeded', /256 MB/],
    ['fillNativeMemory', { workerMemoryBytes: 256 << 20 }, 'limit_exceeded', /256 MB/],
  ])('%s', async (behaviour, limits, code, message) => {
    const { run, ask } = unruly(limits);
    const before = await ask();
    const [failure, after] = await Promise.all([
      run(behaviour, { steps: 1000 }).catch((error) => error),
      sleep(100).then(() => ask()),
    ]);
    expect(failure).toMatchObject({ code, message: expect.stringMatching(message) });
    expect(after.pid).not.toBe(before.pid);
    await expectGone(before);
  });

  test('after a crash the portable readers get a turn', async () => {
    expect((await unruly().run('crashNatively')).warnings).toEqual([expect.stringMatching(/without the native/)]);
  });

  test('a bug is not passed off as a message for the caller, and the worker lives on', async () => {
    const { run, ask } = unruly();
    const { pid } = await ask();
    const error = await run('bug').catch((thrown) => thrown);
    expect(error).not.toBeInstanceOf(ServiceError);
    expect(error.stack).toContain('unruly-worker.js');
    expect((await ask()).pid).toBe(pid);
  });
});

describe('the pool', () => {
  test('progress keeps a slow job alive', async () => {
    await expect(unruly({ stallMs: 2500 }).run('crawl', { steps: 30 })).resolves.toMatchObject({ reader: 'unruly' });
  });

  test('starts no more workers than asked, and says busy when the queue is full', async () => {
    const { ask } = unruly({ queuedJobs: 3, shortMs: 60_000 }, { workers: 2 });
    const results = await Promise.allSettled(Array.from({ length: 7 }, () => ask()));
    expect(results.flatMap(({ reason }) => reason?.code ?? [])).toEqual(['busy', 'busy']);
    expect(new Set(results.flatMap(({ value }) => value?.pid ?? [])).size).toBe(2);
  });

  test('aborting ends a running job and withdraws a waiting one', async () => {
    const { run, ask } = unruly();
    const worker = await ask();
    const [running, waiting] = [new AbortController(), new AbortController()];
    const started = new EventTarget();
    const onProgress = () => started.dispatchEvent(new Event('progress'));
    const hung = run('hang', {}, { signal: running.signal, onProgress }).catch((reason) => reason);
    await once(started, 'progress');

    const queued = run('describe', {}, { signal: waiting.signal }).catch((reason) => reason);
    await sleep(50);
    waiting.abort('no longer wanted');
    expect(await queued).toBe('no longer wanted');
    running.abort(new Error('caller left'));
    expect(await hung).toBe(running.signal.reason);
    expect(isRunning(worker.pid)).toBe(false);
    await expect(run('describe', {}, { signal: running.signal })).rejects.toBe(running.signal.reason);
    expect((await ask()).pid).not.toBe(worker.pid);
  });

  test('an idle worker retires, and one that was killed is replaced', async () => {
    const retiring = unruly({ idleMs: 50 });
    await expectGone(await retiring.ask());
    const { ask } = unruly();
    const killed = await ask();
    process.kill(killed.pid, 'SIGKILL');
    expect((await ask()).pid).not.toBe(killed.pid);
  });

  test('closing fails running, waiting and later jobs', async () => {
    const { converter, run, ask } = unruly();
    const worker = await ask();
    const codes = [run('hang'), run('hang')].map((job) => job.catch(({ code }) => code));
    await sleep(50);
    await converter.close();
    expect(await Promise.all(codes)).toEqual(['busy', 'busy']);
    await expect(ask()).rejects.toMatchObject({ code: 'busy' });
    await expectGone(worker);
  });

  test('the configured OCR language is a default', async () => {
    const { ask } = unruly({}, { language: 'deu' });
    expect([await ask('options'), await ask('options', { language: 'fra' })]).toEqual([
      { language: 'deu' },
      { language: 'fra' },
    ]);
  });
});

describe('a worker and its parent', () => {
  test('it gets no secrets or flags, stays quiet, and lets the parent exit', async () => {
    const env = { ...process.env, API_KEY: 'secret-value', NODE_OPTIONS: '--no-deprecation' };
    const { stdout } = await promisify(execFile)(process.execPath, ['--no-warnings', PARENT, 'chatter'], { env });
    expect(stdout).not.toMatch(/secret-value|no-deprecation|no-warnings|noise/);
    const worker = JSON.parse(stdout);
    expect(worker.priority).toBeGreaterThanOrEqual(Math.max(getPriority(), 10));
    await expectGone(worker);
  });

  test('it dies with a killed parent, even in an endless loop', async () => {
    const parent = spawn(process.execPath, [PARENT, 'hang']);
    const [line] = await once(parent.stdout, 'data');
    parent.kill('SIGKILL');
    await expectGone(JSON.parse(line));
  });
});
