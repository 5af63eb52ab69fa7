import { execFile } from 'node:child_process';
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import * as api from '#functions/api.js';
import { samplePdf } from '#lib/cli/doctor/samples.js';
import { PAGE_WITH_PICTURE, PICTURE } from '../cli/samples.js';
import { eventually } from '../support/client.js';
import { makeTempDir, removeDir } from '../support/processes.js';
import { scratchFiles } from '../support/scratch-files.js';

const { convertToMarkdown, ServiceError, startServer } = api;
const fileOf = scratchFiles();
let folder;
beforeEach(async () => (folder = await makeTempDir()));
afterEach(() => removeDir(folder));

test('exports these and no more', () => {
  expect(Object.keys(api).sort()).toEqual(['ServiceError', 'chunkText', 'convertToMarkdown', 'startServer']);
});

test('converts a path, a file URL and bytes alike', async () => {
  const pdf = samplePdf(['Hello there']);
  const { path } = fileOf(pdf);
  for (const source of [path, pathToFileURL(path), pdf, new Uint8Array(pdf).buffer]) {
    expect(await convertToMarkdown(source, { pageMarkers: true })).toEqual({
      text: expect.stringMatching(/^<!-- page 1 -->.*Hello there/s),
      reader: expect.stringContaining('pdf'),
      warnings: [],
      metadata: { pages: 1 },
    });
  }
  expect((await convertToMarkdown(Buffer.from('a,b\n1,2'), { filename: 'a.csv' })).text).toContain('| 1 | 2 |');
});

test('gives blocks and chunks with their pages, and writes pictures to a folder', async () => {
  const pdf = samplePdf(['The first page.', 'The second page.']);
  const { blocks } = await convertToMarkdown(pdf, { output: 'blocks' });
  expect(blocks.map(({ text, pages }) => [text, pages[0]])).toEqual([
    ['The first page.', 1],
    ['The second page.', 2],
  ]);
  const { chunks } = await convertToMarkdown(pdf, { output: 'chunks', maxTokens: 5 });
  expect(chunks.map(({ tokens, pages }) => [tokens, pages[0]])).toEqual([
    [4, 1],
    [4, 2],
  ]);

  const pictureFolder = join(folder, 'my pictures');
  const { text } = await convertToMarkdown(Buffer.from(PAGE_WITH_PICTURE), { pictures: 'link', pictureFolder });
  const [, link] = /!\[A dot\]\((\S+)\)/.exec(text);
  expect(await readFile(decodeURIComponent(link))).toEqual(PICTURE);
});

test('transcribes a recording, with times', async () => {
  const recording = new URL('../fixtures/speech/english.opus', import.meta.url);
  expect(await convertToMarkdown(recording, { output: 'chunks' })).toMatchObject({
    chunks: [{ text: expect.stringMatching(/weather/i), start: expect.any(Number), end: expect.any(Number) }],
    metadata: { duration: expect.any(Number) },
    reader: 'builtin',
  });
});

test('more files at once than the service would queue all convert', async () => {
  const texts = Array.from({ length: 150 }, (_, index) => `Text ${index}`);
  const results = await Promise.all(texts.map((text) => convertToMarkdown(fileOf(text).path)));
  expect(results.map(({ text }) => text)).toEqual(texts);
});

test.each([
  ['not_found', () => [join(folder, 'missing.pdf')]],
  ['invalid_file', () => [folder]],
  ['invalid_parameter', () => [42]],
  ['invalid_parameter', () => [Buffer.from('Text'), { ocr: true }]],
  ['invalid_parameter', () => [Buffer.from('Text'), { output: 'json' }]],
  ['invalid_parameter', () => [Buffer.from('Text'), { output: 'chunks', maxTokens: 0 }]],
  ['invalid_parameter', () => [Buffer.from('Text'), { pictures: 'link' }]],
  ['unsupported_type', () => [Buffer.from([1, 2, 3, 0, 0, 4, 255, 5, 6])]],
])('rejects with a ServiceError: %s', async (code, args) => {
  const error = await convertToMarkdown(...args()).catch((thrown) => thrown);
  expect([error instanceof ServiceError, error.code]).toEqual([true, code]);
});

test('reports progress, and stops when aborted', async () => {
  const control = new AbortController();
  const options = { ocr: 'force', signal: control.signal, onProgress: () => control.abort('enough') };
  await expect(convertToMarkdown(samplePdf(Array(50).fill('A page')), options)).rejects.toBe('enough');
});

test('the server shows its address and a way to close it, and nothing else', async () => {
  const lines = [];
  const server = await startServer({ env: { PORT: '0', DATA_DIR: folder }, log: (line) => lines.push(line) });
  const { status } = await fetch(`${server.url}/health`).finally(server.close);
  expect([status, Object.keys(server)]).toEqual([200, ['url', 'close']]);
  expect(JSON.parse(lines[0])).toMatchObject({ operation: 'health', status: 200 });
});

test('a program that imports the package by name loads no Azure code, ends by itself and leaves no file', async () => {
  const program = `
    const { convertToMarkdown } = require('cortex-file-handler');
    convertToMarkdown(Buffer.from('<h1>Title</h1>'), { filename: 'a.html' }).then(({ text }) =>
      console.log(text.trim(), Object.keys(require.cache).filter((path) => path.includes('@azure')).length));`;
  const options = { cwd: new URL('../..', import.meta.url), env: { TMPDIR: folder }, timeout: 50_000 };
  const { stdout } = await promisify(execFile)(process.execPath, ['-e', program], options);
  expect(stdout).toBe('# Title 0\n');
  await eventually(async () => (await readdir(folder)).length === 0);
});
