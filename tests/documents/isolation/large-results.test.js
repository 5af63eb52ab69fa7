import { readFileSync } from 'node:fs';
import { createDocumentConverter } from '#lib/documents/converter.js';
import { partsOf, ResultAssembly } from '#lib/documents/isolation/result-parts.js';
import { writeBody } from '#lib/documents/isolation/write-body.js';
import { scratchFiles } from '../../support/scratch-files.js';

const file = scratchFiles();
// The odd first character puts the end of every megabyte in the middle of an emoji.
const TEXT = `a${'😀'.repeat(1_200_000)}`;

test('no part is large, wherever the bulk of a result lies, and together they are the result', () => {
  const rows = Array.from({ length: 9000 }, (_, index) => ({ text: `${index}`.repeat(100), pages: [1, 2] }));
  const result = { text: TEXT, blocks: [{ text: TEXT }, ...rows, { text: TEXT }, { text: '' }], warnings: [] };
  const assembly = new ResultAssembly();
  for (const part of partsOf(result)) {
    expect(JSON.stringify(part.value).length).toBeLessThan(1.1 * 2 ** 20);
    assembly.add(part);
  }
  expect(JSON.stringify(assembly.result) === JSON.stringify(result)).toBe(true);
});

test('a long text arrives whole, in memory or in a file', async () => {
  const converter = createDocumentConverter({ workers: 1 });
  try {
    const [source, { path }] = [file(TEXT, 'long.txt'), file('')];
    expect((await converter.convert(source)).text === TEXT).toBe(true);
    const written = await converter.convertToFile(source, path);
    expect(written).toMatchObject({ format: 'text', warnings: [], bytes: Buffer.byteLength(TEXT) });
    expect(written).not.toHaveProperty('text');
    expect(readFileSync(path, 'utf8') === TEXT).toBe(true);
  } finally {
    await converter.close();
  }
});

test.each([[[]], [[{ text: TEXT }, { text: '"' }]]])('blocks are written as one JSON array', async (blocks) => {
  const { path } = file('');
  await writeBody({ text: '', blocks, warnings: [] }, path);
  expect(readFileSync(path, 'utf8') === JSON.stringify(blocks)).toBe(true);
});
