import fc from 'fast-check';
import { markdownSections, plainSections } from '../../lib/page/static/sections.js';

const texts = (sections) => [...sections].map(({ text }) => text);

test('sections are short, hold whole characters and join back to the text', () => {
  const anyText = fc.string({ unit: fc.constantFrom('a', ' ', '\n', '\r\n', '😀'), size: 'medium' });
  const property = fc.property(anyText, fc.integer({ min: 2, max: 30 }), (text, size) => {
    const sections = texts(plainSections(text, size));
    expect(sections.join('')).toBe(text);
    expect(sections.filter((section) => section.length > size || !section.isWellFormed())).toEqual([]);
  });
  fc.assert(property, { seed: 1 });
});

test('a table keeps its header in every section, and no longer than it lasts', () => {
  const head = '| a |\n| --- |\n';
  expect(texts(markdownSections(`${head}| 1 |\n| 2 |\n| 3 |\n| 4 |\n| 5 |\n| 6 |\n\nThe end of it all.`, 20))).toEqual([
    `${head}| 1 |\n`,
    `${head}| 2 |\n| 3 |\n| 4 |\n`,
    `${head}| 5 |\n| 6 |\n\n`,
    'The end of it all.',
  ]);
});

test('code stays code across a cut, past a shorter fence inside it', () => {
  expect(texts(markdownSections('````js\n```\n# one\n````\n# A heading\n', 12))).toEqual([
    '````js\n```\n',
    '````\n# one\n````\n',
    '# A heading\n',
  ]);
});
