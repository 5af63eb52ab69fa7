import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { pack } from 'tar-stream';
import { detectType } from '#lib/documents/detect-type.js';
import { NestingBudget } from '#lib/documents/nesting-budget.js';
import { readDocument } from '#lib/documents/read-document.js';
import { DOCUMENT_LIMITS } from '#lib/limits.js';
import { zipOf } from '../../support/containers.js';
import { scratchFiles } from '../../support/scratch-files.js';

const file = scratchFiles();
const read = (bytes, name, options = {}) => readDocument(file(bytes, name), options);

function tarOf(entries) {
  const tar = pack();
  for (const [header, content = ''] of entries)
    tar.entry(typeof header === 'string' ? { name: header } : header, content);
  tar.finalize();
  return buffer(tar);
}

test('a packed file reads as the file inside', async () => {
  expect((await read(gzipSync('a,b\n1,2\n'), 'rain.csv.gz')).text).toBe('| a | b |\n| --- | --- |\n| 1 | 2 |');
  const joined = Buffer.concat([gzipSync('one\n'), gzipSync('two\n')]);
  expect((await read(joined, 'app.log.1.gz')).text).toBe('one\ntwo\n');
});

test('a packed file that is cut short, or packed again and again, is refused', async () => {
  await expect(read(gzipSync('words '.repeat(99)).subarray(0, 25))).rejects.toMatchObject({
    code: 'document_unreadable',
  });
  const packed = (levels) => (levels ? gzipSync(packed(levels - 1)) : 'core');
  expect((await read(packed(DOCUMENT_LIMITS.nesting))).text).toBe('core');
  await expect(read(packed(DOCUMENT_LIMITS.nesting + 1))).rejects.toMatchObject({ code: 'limit_exceeded' });
});

test('a part of unknown size is stopped as soon as it is too large', async () => {
  const megabyte = Buffer.alloc(2 ** 20);
  function* endless() {
    for (;;) yield megabyte;
  }
  let size = 0;
  const drain = async () => {
    for await (const chunk of new NestingBudget().metered({ size: 0, open: endless })) size += chunk.length;
  };
  await expect(drain()).rejects.toMatchObject({ code: 'limit_exceeded' });
  expect(size).toBe(DOCUMENT_LIMITS.fileBytes);
});

describe.each([
  ['tar', (bytes) => bytes, 'application/x-tar'],
  ['tar.gz', gzipSync, 'application/gzip'],
])('%s', (_, packed, mimeType) => {
  test('members come in order, each with its place', async () => {
    const tar = await tarOf([
      [{ name: './docs/', type: 'directory' }],
      ['./docs/Größe.html', '<b>bold</b>'],
      ['.git/config', 'x'],
      ['blob.bin', 'BZh91AY&SY\0\x01'],
      [{ name: 'latest', type: 'symlink', linkname: 'run.py' }],
      ['run.py', '# comment\n'],
      ['inner.zip', zipOf({ 'a.txt': 'core' })],
    ]);
    expect(await detectType(file(packed(tar)))).toMatchObject({ format: 'tar', mimeType });
    const { blocks, warnings } = await read(packed(tar), undefined, { output: 'blocks' });
    expect(blocks.filter(({ type }) => type !== 'heading').map(({ file, text }) => [file, text])).toEqual([
      ['docs/Größe.html', '**bold**'],
      ['blob.bin', '[Not read]'],
      ['run.py', '```py\n# comment\n```'],
      ['inner.zip/a.txt', 'core'],
    ]);
    expect(warnings).toEqual([
      expect.stringMatching(/^blob.bin was not read/),
      'latest was not read: it is a link to run.py.',
    ]);
  });

  test('one that is cut short gives what it has, and says so', async () => {
    const numbers = Array.from({ length: 9000 }, (__, index) => index ** 3).join(' ');
    const whole = packed(
      await tarOf([
        ['a.txt', 'first'],
        ['b.txt', numbers],
      ]),
    );
    const { text, warnings } = await read(whole.subarray(0, whole.length / 2));
    expect(text).toBe('## File: a.txt\n\nfirst\n\n## File: b.txt\n\n[Not read]');
    expect(warnings.at(-1)).toContain('cut short');
  });
});

test('members that are not read count against the limit too', async () => {
  const folders = Array.from({ length: DOCUMENT_LIMITS.members + 1 }, (_, index) => [`.git/${index}`]);
  await expect(read(await tarOf(folders))).rejects.toMatchObject({ message: expect.stringContaining('members') });
});
