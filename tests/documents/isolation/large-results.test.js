import { createDocumentConverter } from '#lib/documents/converter.js';
import { partsOf, ResultAssembly } from '#lib/documents/isolation/result-parts.js';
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

test('a long text arrives whole, as a string or in pieces', async () => {
  const converter = createDocumentConverter({ workers: 1 });
  try {
    const source = file(TEXT, 'long.txt');
    expect((await converter.convert(source)).text === TEXT).toBe(true);
    const { pieces } = (await converter.convert(source, {}, { keepsPieces: true })).text;
    expect([pieces.length, pieces.join('') === TEXT]).toEqual([3, true]);
  } finally {
    await converter.close();
  }
});
