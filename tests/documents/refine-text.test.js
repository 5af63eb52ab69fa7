import fc from 'fast-check';
import { refinePieces } from '#lib/documents/refine-text.js';

async function refinedPieces(text, size = text.length) {
  const pieces = Array.from({ length: Math.ceil(text.length / size) }, (_, at) =>
    text.slice(at * size, (at + 1) * size),
  );
  const refined = [];
  for await (const piece of refinePieces(() => pieces)) refined.push(piece);
  return refined;
}
const refineText = async (text, size) => (await refinedPieces(text, size)).join('');

const NOTICE = 'This message is confidential and meant for its addressee.';

test.each([
  ['a broken line', 'The cat sat\non the mat.\nIt slept.\n', 'The cat sat on the mat.\nIt slept.\n'],
  ['Windows line ends', 'The cat sat\r\non the mat.\r\nIt slept.\r\n', 'The cat sat on the mat.\r\nIt slept.\r\n'],
  ['a break before a name', `${'word '.repeat(11)}to\nParis today.`, `${'word '.repeat(11)}to Paris today.`],
  ['a hyphen', 'A well-\nknown fact.', 'A well-known fact.'],
  ['Chinese, without a space', `${'天气很好'.repeat(8)}\n我们散步。`, `${'天气很好'.repeat(8)}我们散步。`],
  ['a repeated paragraph', `${NOTICE}\n\nOne.\n\n${NOTICE}\n\nTwo.`, `${NOTICE}\n\nOne.\n\nTwo.`],
  [
    'a repeat that is wrapped otherwise',
    `${NOTICE}\n\nIt rained. ${NOTICE.replace(' and', '\nand')}`,
    `${NOTICE}\n\nIt rained.`,
  ],
  [
    'a running header',
    'Acme annual report\n\nA.\n\nAcme annual report\n\nB.\n\nAcme annual report\n\nC.',
    'Acme annual report\n\nA.\n\nB.\n\nC.',
  ],
])('tidies %s', async (_, text, expected) => {
  expect(await refineText(text)).toBe(expected);
  expect(await refineText(text, 3)).toBe(expected);
});

test.each([
  ['tables', `| a | b |\n| --- | --- |\n| ${NOTICE} | x |\n| ${NOTICE} | x |\n`],
  ['lists', `- ${NOTICE}\n- ${NOTICE}\n  and more\n1. one\n2. two\n`],
  ['headings', `# ${NOTICE}\nlower case\n\n# ${NOTICE}\n`],
  ['fenced code', `\`\`\`\`\nfirst\nsecond\n\`\`\`\n\n${NOTICE}\n${NOTICE}\n\`\`\`\`\n`],
  ['bare code', 'import os\nimport sys\n\nprint(a)\nprint(b)\n\nx = 1\ny = 2\n'],
  ['CSV', 'name,city\nann,rome\nann,rome\n'],
  ['an address', 'Ann Lee\nHigh Street\nLondon\n'],
  ['short answers', 'Smoker?\n\nNot applicable.\n\nDriver?\n\nNot applicable.\n\nPilot?\n\nNot applicable.'],
  [
    'a shared opening',
    ['Lee agreed.', 'Kim did not.'].map((end) => `At the meeting of the board last week Prof. ${end}`).join('\n\n'),
  ],
])('leaves %s alone', async (_, text) => {
  expect(await refineText(text)).toBe(text);
});

test('every distinct sentence survives, and nothing is added or reordered', async () => {
  const word = fc.constantFrom('report', 'the', 'quarterly', 'confidential', 'numbers', 'were', 'international');
  const sentence = fc.array(word, { minLength: 1, maxLength: 9 }).map((words) => `Our ${words.join(' ')}.`);
  const document = fc
    .array(sentence, { minLength: 1, maxLength: 6 })
    .chain((pool) => fc.array(fc.tuple(fc.constantFrom(...pool), fc.boolean(), fc.constantFrom(' ', '\n', '\n\n'))));
  await fc.assert(
    fc.asyncProperty(document, async (entries) => {
      const text = entries.map(([words, wrapped, gap]) => (wrapped ? words.replace(' ', '\n') : words) + gap).join('');
      const kept = (await refineText(text)).match(/Our[^.]*\./g) ?? [];
      expect([...new Set(kept)]).toEqual([...new Set(entries.map(([words]) => words))]);
      expect(kept.length).toBeLessThanOrEqual(entries.length);
    }),
    { seed: 7, numRuns: 500 },
  );
});

const numbered = (gap) => Array.from({ length: 20_000 }, (_, index) => `Item ${index} was counted.`).join(gap);

test.each([
  ['one line', numbered(' ')],
  ['one paragraph', numbered('\n')],
  ['no sentences', `x${'😀'.repeat(200_000)}`],
  ['one line of code', `\`\`\`\n${`${NOTICE} `.repeat(8000)}\n\`\`\`\n`],
])('a long text of %s comes back whole, in bounded pieces, while other work runs', async (_, text) => {
  let hasOtherWorkRun = false;
  setImmediate(() => (hasOtherWorkRun = true));
  const pieces = await refinedPieces(text);
  expect(Buffer.concat(pieces.map((piece) => Buffer.from(piece))).toString() === text).toBe(true);
  expect(Math.max(...pieces.map(({ length }) => length))).toBeLessThan(200_000);
  expect(hasOtherWorkRun).toBe(true);
});

test('a repeat is found across the pieces of one long line', async () => {
  expect((await refineText(`${NOTICE} ${numbered(' ')} ${NOTICE} End.`)).split(NOTICE)).toHaveLength(2);
});
