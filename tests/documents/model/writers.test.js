import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { countTokens } from 'gpt-tokenizer/encoding/o200k_base';
import { markdownBlocks } from '#lib/documents/formats/written/markdown.js';
import * as model from '#lib/documents/model/index.js';
import { MARKDOWN_TYPE, TRANSCRIPT_TYPE } from '#lib/documents/options.js';
import { readDocument } from '#lib/documents/read-document.js';
import { writeCsv } from '#lib/documents/writers/csv.js';
import { linkPictures } from '#lib/documents/writers/picture-links.js';
import { writeDocument } from '#lib/documents/writers/write-document.js';
import { scratchFiles } from '../../support/scratch-files.js';

const { code, heading, marker, onPage, paragraph, pictureSpan, placed, table } = model;
const sourceOf = scratchFiles();
const write = (blocks, options, metadata = {}) =>
  writeDocument({ blocks: blocks.flat(), format: 'docx', reader: 'test', warnings: [], metadata }, options);
const chunksOf = async (blocks, maxTokens) => (await write(blocks, { output: 'chunks', maxTokens })).chunks;
const sentences = (count) => Array.from({ length: count }, (_, at) => `Crate ${at} holds pears.`).join(' ');

describe('chunks', () => {
  test('stay within a section, join small neighbours and name the headings above', async () => {
    const blocks = [
      heading(1, 'A'),
      heading(2, 'B'),
      paragraph('one'),
      paragraph('two'),
      heading(2, 'C'),
      heading(1, 'D'),
      paragraph('three'),
    ];
    expect((await chunksOf(blocks)).map(({ text, headings }) => [text, headings])).toEqual([
      ['# A\n\n## B\n\none\n\ntwo', ['A', 'B']],
      ['## C', ['A', 'C']],
      ['# D\n\nthree', ['D']],
    ]);
  });

  test('cut a long paragraph between sentences, and keep its heading with its opening', async () => {
    const texts = (await chunksOf([heading(1, 'Stock'), paragraph(sentences(30))], 40)).map(({ text }) => text);
    expect(texts[0]).toMatch(/^# Stock\n\nCrate 0 /);
    for (const text of texts) expect(text).toMatch(/^(# Stock\n\n)?Crate .*pears\.$/);
  });

  test('fence each part of long code', async () => {
    const chunks = await chunksOf([code('  total += price;\n'.repeat(30), 'js')], 40);
    expect(chunks.length).toBeGreaterThan(2);
    for (const { text } of chunks) expect(text).toMatch(/^```js\n( {2}total \+= price;\n)+```$/);
  });

  test('keep the rest of an overlong row in its column', async () => {
    const [, second] = await chunksOf(
      [
        table([
          ['Name', 'Story'],
          ['Ann', sentences(30)],
        ]),
      ],
      60,
    );
    expect(second.text).toMatch(/^\| Name \| Story \|\n\| --- \| --- \|\n\| \| Crate/);
  });

  test("leave behind the last slide's title and the last file's headings", async () => {
    const slides = [
      marker('slide', 1),
      placed(heading(1, 'Plan'), onPage(1)),
      marker('slide', 2),
      placed(paragraph('Untitled'), onPage(2)),
    ];
    expect(await chunksOf(slides)).toMatchObject([
      { text: '<!-- slide 1 -->\n\n# Plan', headings: ['Plan'], pages: [1, 1] },
      { text: '<!-- slide 2 -->\n\nUntitled', headings: [], pages: [2, 2] },
    ]);
    const file = (name, ...blocks) => placed([heading(2, `File: ${name}`), ...blocks].flat(), { file: name });
    expect(await chunksOf([file('a', heading(1, 'Title'), paragraph('x')), file('b', paragraph('y'))])).toMatchObject([
      { text: '## File: a\n\n# Title\n\nx', file: 'a', headings: ['File: a', 'Title'] },
      { file: 'b', headings: ['File: b'] },
    ]);
  });

  test("carry a page's marker over to the heading that opens the page", async () => {
    const blocks = [placed(paragraph('End'), onPage(1)), marker('page', 2), placed(heading(1, 'Next'), onPage(2))];
    expect((await chunksOf(blocks)).map(({ text }) => text)).toEqual(['End', '<!-- page 2 -->\n\n# Next']);
  });

  test.each([0, 3, 1.5, NaN])('refuse a budget of %d', async (maxTokens) => {
    await expect(chunksOf([], maxTokens)).rejects.toMatchObject({ code: 'invalid_parameter' });
  });
});

describe('pictures', () => {
  const png = (seed) => ({ bytes: Buffer.from(`\x89PNG${seed}`, 'latin1') });
  const linked = (name) => ({ pictures: 'link', pictureFolder: join(dirname(sourceOf('').path), name) });

  test('are written once each, and one that is no image is only marked', async () => {
    const options = linked('once');
    const spans = [png(1), png(1), { bytes: Buffer.from('<svg onload="x()"/>') }].map((picture) =>
      pictureSpan('', picture),
    );
    const { text, pictures, warnings } = await write([paragraph(spans)], options);
    expect(readdirSync(options.pictureFolder)).toEqual(pictures.map(({ name }) => name));
    expect(linkPictures(text, () => 'a.png')).toBe('![](a.png)![](a.png)<!-- image -->');
    expect(warnings).toEqual([expect.stringContaining('only marked')]);
  });

  test('leave room in chunks for their links', async () => {
    const link = (name) => `https://example.org/${name}?sig=${'x7Qz'.repeat(10)}`;
    const spans = Array.from({ length: 20 }, (_, at) => [
      { text: sentences(at % 4) },
      pictureSpan('A map', png(at)),
    ]).flat();
    const options = { ...linked('room'), output: 'chunks', maxTokens: 120, pictureLinkTokens: 70 };
    const texts = (await write([paragraph(spans)], options)).chunks.map(({ text }) => linkPictures(text, link));
    expect(texts.join('').match(/!\[A map\]\(https/g)).toHaveLength(20);
    expect(Math.max(...texts.map((text) => countTokens(text)))).toBeLessThanOrEqual(120);
  });
});

test('content=main warns only if it left something out', async () => {
  const main = { content: 'main' };
  expect(await write([paragraph('Text')], main)).toMatchObject({ text: 'Text', warnings: [] });
  expect(await write([model.asFurniture(paragraph('Menu')), paragraph('Text')], main)).toMatchObject({
    text: 'Text',
    warnings: [expect.stringContaining('left out')],
  });
});

test('every page has an entry, and a file with none has one in all', async () => {
  const blocks = [
    paragraph('Header'),
    marker('slide', 1),
    placed(paragraph('a'), onPage(1)),
    placed(paragraph('c'), onPage(3)),
  ];
  expect((await write(blocks, { output: 'pages' }, { pages: 3 })).pages).toEqual([
    { text: 'Header\n\na', pages: [1, 1] },
    { text: '', pages: [2, 2] },
    { text: 'c', pages: [3, 3] },
  ]);
  expect((await write([paragraph('a'), paragraph('b')], { output: 'pages' })).pages).toEqual([{ text: 'a\n\nb' }]);
});

test("an outside converter's Markdown is taken apart, and its links can go", async () => {
  const markdown =
    '<!-- page 2 -->\n\n# *Big* news\nSee [it](https://example.org/a_(b)), `[not](this)`.\n\n- a\n- b\n\n|x|\n|-|\n|1|\n\n$$x$$';
  const source = { ...sourceOf(markdown), type: MARKDOWN_TYPE };
  expect((await readDocument(source)).text).toBe(markdown);
  const { blocks } = await readDocument(source, { output: 'blocks', links: 'text' });
  expect(blocks.map(({ type }) => type)).toEqual(['furniture', 'heading', 'paragraph', 'list', 'table', 'formula']);
  expect(blocks[2]).toEqual({ type: 'paragraph', text: 'See it, `[not](this)`.', pages: [2, 2] });
  expect((await readDocument(source, { output: 'chunks' })).chunks).toMatchObject([{ headings: ['Big news'] }]);
});

test("a fallback library's Markdown is tidied outside code", async () => {
  const fenced = '````js\na  \n\n\n```\n\n\nb\n````';
  const { text } = await write(markdownBlocks(`\n\n# A  \r\n \r\n\r\n${fenced}\n\n\n\n  - b \n`), {});
  expect(text).toBe(`# A\n\n${fenced}\n\n  - b`);
});

test('a transcript is blocks with times', async () => {
  const segments = [
    { start: 1, end: 2.5, text: 'Hello.' },
    { start: 61, end: 64, text: 'Goodbye.' },
  ];
  const source = { ...sourceOf(JSON.stringify(segments)), type: TRANSCRIPT_TYPE };
  expect(await readDocument(source, { output: 'chunks' })).toMatchObject({
    chunks: [{ text: '[00:00:01] Hello.\n\n[00:01:01] Goodbye.', start: 1, end: 64 }],
    metadata: { duration: 64 },
  });
});

describe('in CSV', () => {
  const fieldOf = (text) =>
    writeCsv(table([[text]]))
      .trimEnd()
      .replace(/^"|"$/g, '');

  test.each(['=1+2', '@SUM(1)', '+A1', '-A1', '-2+3', '\t=1', ' =1', '+49 30 1234', "-1+cmd|' /C calc'!A0", '-SUM(1)'])(
    '%j stays text',
    (text) => expect(fieldOf(text)).toBe(`'${text}`),
  );

  test.each([
    '-7',
    '-460.25',
    '+3.2%',
    '-$1,234.50',
    '-1 234,50 €',
    '-CHF 12',
    '-1.2E+03',
    '-1 1/2',
    '-0:30',
    '-12 km/h',
    '-',
    'a=b',
  ])('%j stays as it is', (text) => expect(fieldOf(text)).toBe(text));

  test("a sheet's name cannot begin a formula", () => {
    expect(writeCsv(heading(2, 'a,=1+2'))).toBe('"Sheet: a,=1+2"\n');
  });
});
