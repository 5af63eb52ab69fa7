import { readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { createDocumentConverter } from '#lib/documents/converter.js';
import { scratchFiles } from '../../support/scratch-files.js';

const script = new URL('./unruly-worker.js', import.meta.url);
const pieceScript = new URL('./piece-worker.js', import.meta.url);
const file = scratchFiles();
let converter;
afterEach(() => converter.close());

async function until(isSo) {
  while (!isSo()) await sleep(10);
}

function start(workers, limits) {
  converter = createDocumentConverter({ workers }, { script, pieceScript, shortMs: 50, ...limits });
  const log = file('').path;
  const gate = `${log}-gate`;
  const run = async (owner, behaviour, options, control) =>
    JSON.parse((await converter.convert(file('x', behaviour), options, { owner, ...control })).text);
  return {
    run,
    open: () => writeFileSync(gate, ''),
    begun: () => readFileSync(log, 'utf8').split('\n').filter(Boolean),
    piece: (name, isHeld = true) => ({ name, log, gate: isHeld ? gate : undefined }),
    /** Resolves once the document is running, which it then does until the gate opens. */
    long: (owner) =>
      new Promise((resolve) => {
        const done = run(owner, 'wait', { gate }, { onProgress: () => resolve({ done }) });
      }),
  };
}

describe('documents', () => {
  test.each(['another context', 'busy', undefined])('a short one of %s passes long ones', async (owner) => {
    const { run, long, open } = start(2);
    const busy = owner && 'busy';
    const held = await Promise.all([long(busy), long(busy)]);
    await expect(run(owner, 'describe')).resolves.toHaveProperty('pid');
    open();
    await Promise.all(held.map(({ done }) => done));
  });

  test('a context that fills both lanes is interrupted for another, and keeps its finished pages', async () => {
    const { run, long, open, piece, begun } = start(1);
    const first = await long('busy');
    const scan = run('busy', 'handOut', { pieces: [piece('one', false), piece('two')] });
    await until(() => begun().includes('two'));
    await expect(run('other', 'describe')).resolves.toHaveProperty('pid');
    open();
    expect((await scan).map(({ name }) => name)).toEqual(['one', 'two']);
    expect(begun()).toEqual(['one', 'two', 'two']);
    await first.done;
  });

  test('past its share of waiting work, one context alone is told to retry', async () => {
    const { run, long, open } = start(1, { queuedJobs: 2, shortMs: 60_000 });
    const held = await long('busy');
    const outcome = (job) => job.then(() => 'done').catch(({ code }) => code);
    const own = [1, 2, 3].map(() => outcome(run('busy', 'describe')));
    expect(await Promise.race(own)).toBe('busy');
    const other = outcome(run('other', 'describe'));
    open();
    expect((await Promise.all([other, ...own])).sort()).toEqual(['busy', 'done', 'done', 'done']);
    await held.done;
  });
});

describe('pieces', () => {
  test('a lone scan has every worker', async () => {
    const { run, open, piece, begun } = start(2);
    const scan = run('alone', 'handOut', { pieces: ['a', 'b', 'c'].map((name) => piece(name)) });
    await until(() => begun().length === 2);
    open();
    expect(new Set((await scan).map(({ pid }) => pid)).size).toBe(2);
  });

  test('contexts take turns, page by page', async () => {
    const { run, open, piece, begun } = start(1);
    const scan = run('busy', 'handOut', { pieces: ['a', 'b', 'c'].map((name) => piece(name)) });
    await until(() => begun().length === 1);
    const other = converter.pieces.run(pieceScript, piece('other'), { owner: 'other' });
    open();
    await Promise.all([scan, other]);
    expect(begun()).toEqual(['a', 'other', 'b', 'c']);
  });

  test('one that does not fit beside what earlier ones loaded gets a new worker', async () => {
    const { piece } = start(1, { workerMemoryBytes: 400 << 20 });
    const load = () => converter.pieces.run(pieceScript, { ...piece('load', false), megabytes: 200 }, {});
    const [first, second] = [await load(), await load()];
    expect(second.pid).not.toBe(first.pid);
  });

  test('aborting a document withdraws its pieces', async () => {
    const { run, piece, begun } = start(1);
    const caller = new AbortController();
    const scan = run('left', 'handOut', { pieces: [piece('a'), piece('b')] }, { signal: caller.signal });
    await until(() => begun().length === 1);
    caller.abort('gone');
    await expect(scan).rejects.toBe('gone');
    await converter.pieces.run(pieceScript, piece('next', false), {});
    expect(begun()).toEqual(['a', 'next']);
  });

  test.each([
    ['crash', 'conversion_crashed'],
    ['refuse', 'limit_exceeded'],
  ])('a piece that does "%s" fails its document as %s', async (name, code) => {
    const { run, piece } = start(1);
    await expect(run('any', 'handOut', { pieces: [piece(name)] })).rejects.toMatchObject({ code });
  });
});

(process.platform === 'linux' ? test : test.skip)('a full disk is named as such', async () => {
  await expect(start(1).run('any', 'fillDisk')).rejects.toMatchObject({ code: 'storage_full' });
});
