import sharp from 'sharp';
import { readDocument } from '#lib/documents/read-document.js';
import { zipOf } from '../../support/containers.js';
import { scratchFiles } from '../../support/scratch-files.js';
import {
  BAR_CHART,
  BAR_CHART_TEXT,
  converter,
  fixture,
  relationships,
  SMART_ART,
  SMART_ART_TEXT,
} from '../office/harness.js';
import { cell, docx, docxMembers, field, paragraph, part, row, run, table } from './build-docx.js';

const convert = converter();
const textOf = async (body, parts) => (await convert(docx(body, parts))).text;
const drawing = (content, description = '') =>
  `<w:r><w:drawing><wp:inline><wp:docPr descr="${description}"/><a:graphic><a:graphicData>${content}</a:graphicData></a:graphic></wp:inline></w:drawing></w:r>`;
const control = (content) =>
  `<w:sdt><w:sdtPr><w:alias w:val="Label"/></w:sdtPr><w:sdtContent>${content}</w:sdtContent></w:sdt>`;
const box = `<w:txbxContent>${paragraph('Yes')}${paragraph('Yes')}</w:txbxContent>`;
const equation = '<m:oMath><m:r><m:t>x≤1</m:t></m:r></m:oMath>';

test.each([
  [
    'moved text once, at its new place',
    paragraph(`<w:moveFrom>${run('first ')}</w:moveFrom>${run('then ')}<w:moveTo>${run('first')}</w:moveTo>`),
    'then first',
  ],
  [
    'no deleted row',
    table(row(cell('a'), cell('b')), row('<w:trPr><w:del/></w:trPr>', cell('c'), cell('d'))),
    '| a | b |\n| --- | --- |',
  ],
  ['the new formatting of a run', paragraph(run('plain', '<w:rPrChange><w:rPr><w:b/></w:rPr></w:rPrChange>')), 'plain'],
  [
    'a text box stored twice only once',
    paragraph(
      `${run('Anchor')}<w:r><mc:AlternateContent><mc:Choice><w:drawing>${box}</w:drawing></mc:Choice><mc:Fallback><w:pict>${box}</w:pict></mc:Fallback></mc:AlternateContent></w:r>`,
    ),
    'Anchor\n\nYes\n\nYes',
  ],
  [
    'equations inline or displayed',
    paragraph(run('If ') + equation) + paragraph(`<m:oMathPara>${equation}</m:oMathPara>`),
    'If $x\\leq 1$\n\n$$x\\leq 1$$',
  ],
  [
    'content controls around blocks, runs, rows and cells',
    control(paragraph(run('Name: ') + control(run('Orchard')))) + table(control(row(control(cell('a')), cell('b')))),
    'Name: Orchard\n\n| a | b |\n| --- | --- |',
  ],
  [
    'a table after its caption, without blank rows and with skipped columns',
    paragraph('Table 1') +
      table(
        row(cell(''), cell('')),
        row(cell('a'), cell('b')),
        row('<w:trPr><w:gridBefore w:val="1"/></w:trPr>', cell('c')),
      ),
    'Table 1\n\n| a | b |\n| --- | --- |\n|  | c |',
  ],
  [
    'a floating table where it stands',
    paragraph('Before') +
      table('<w:tblPr><w:tblpPr w:tblpY="1"/></w:tblPr>', row(cell('a'), cell('b'))) +
      paragraph('After'),
    'Before\n\n| a | b |\n| --- | --- |\n\nAfter',
  ],
  ['the content of a one-cell table', table(row(cell(paragraph('One') + paragraph('Two')))), 'One\n\nTwo'],
  [
    'field results without their instructions',
    paragraph(field('HYPERLINK "https://example.com/a b"', 'site') + run(' on ') + field('PAGEREF _Toc1', '4')),
    '[site](https://example.com/a%20b) on 4',
  ],
  ['no link that would run a script', paragraph(field('HYPERLINK "javascript:go()"', 'click')), 'click'],
  [
    'check boxes and symbols',
    paragraph(
      `${field('FORMCHECKBOX', undefined, '<w:ffData><w:checkBox><w:checked/></w:checkBox></w:ffData>')}<w:r><w:sym w:font="Symbol" w:char="F0B3"/><w:sym w:font="Wingdings" w:char="F0FC"/></w:r>`,
    ),
    '☒≥✓',
  ],
  [
    'pictures as a description or a placeholder',
    paragraph(run('See') + drawing('<pic:pic/>', 'A [ripe] pear') + drawing('<pic:pic/>')),
    'See [Image: A (ripe) pear] <!-- image -->',
  ],
  [
    'typed Markdown and HTML as text',
    paragraph('# 2*3*4 &lt;b&gt; [a](b) snake_case'),
    '\\# 2\\*3\\*4 \\<b> [a\\](b) snake_case',
  ],
  [
    'monospaced code as code, but not monospaced prose',
    ['a = *b*;', 'go(a)', 'A typed letter.']
      .map((line) => paragraph(run(line, '<w:rFonts w:ascii="Courier New"/>')))
      .join(''),
    '```\na = *b*;\ngo(a)\n```\n\nA typed letter.',
  ],
])('gives %s', async (_, body, expected) => {
  expect(await textOf(body)).toBe(expected);
});

test('charts and SmartArt follow their paragraph, and a missing chart is a warning', async () => {
  const graphics = ['<c:chart r:id="chart.xml"/>', '<c:chart r:id="gone.xml"/>', '<dgm:relIds r:dm="data.xml"/>'];
  const parts = { 'chart.xml': ['chart', BAR_CHART], 'gone.xml': ['chart'], 'data.xml': ['diagramData', SMART_ART] };
  expect(
    await convert(docx(paragraph(run('Figure') + graphics.map((xml) => drawing(xml)).join('')), parts)),
  ).toMatchObject({
    text: `Figure\n\n${BAR_CHART_TEXT}\n\n${SMART_ART_TEXT}`,
    warnings: ['A chart could not be read and was left out.'],
  });
});

test('a header that several sections repeat is given once, and a bare page number not at all', async () => {
  const header = ['header', part('hdr', paragraph('Draft'))];
  const footer = ['footer', part('ftr', paragraph(run('Page ') + field('PAGE', '2')))];
  expect(await textOf(paragraph('Body'), { 'h1.xml': header, 'h2.xml': header, 'f.xml': footer })).toBe(
    '> Header: Draft\n\nBody',
  );
});

test('a note in deleted text is left out, and one that refers to itself ends', async () => {
  const mark = (id) => `<w:r><w:footnoteReference w:id="${id}"/></w:r>`;
  const notes = [1, 2].map((id) => `<w:footnote w:id="${id}">${paragraph(run(`Note ${id}`) + mark(id))}</w:footnote>`);
  const body = paragraph(`${run('Text')}<w:del>${mark(1)}</w:del>${mark(2)}`);
  expect(await textOf(body, { 'notes.xml': ['footnotes', part('footnotes', notes.join(''))] })).toBe(
    'Text[^1]\n\n[^1]: Note 2',
  );
});

test.each([
  ['page.html', '<h1>Exported</h1>'],
  ['page.mht', 'MIME-Version: 1.0\r\nContent-Type: text/html\r\n\r\n<h1>Exported</h1>'],
  ['page.rtf', '{\\rtf1\\outlinelevel0 Exported\\par}'],
])('reads an inserted %s', async (name, content) => {
  expect(await textOf(`<w:altChunk r:id="${name}"/>`, { [name]: ['aFChunk', content] })).toBe('# Exported');
});

test('reads a strict file with its own prefixes, part name and encoding', async () => {
  const { 'word/document.xml': main, ...members } = docxMembers(paragraph(run('Größe', '<w:b w:val="true"/>')));
  const strict = main
    .replace(/http:[^"]+/, 'http://purl.oclc.org/ooxml/wordprocessingml/main')
    .replace(/\bw(?=[:=])/g, 'ns0');
  members['_rels/.rels'] = relationships(
    [['a', 'officeDocument', '/word/main.xml']],
    'http://purl.oclc.org/ooxml/officeDocument/relationships',
  );
  members['word/main.xml'] = Buffer.from(`\ufeff${strict}`, 'utf16le');
  expect((await convert(zipOf(members))).text).toBe('**Größe**');
});

test('a long body loses nothing where it is parsed in batches', async () => {
  const lines = Array.from({ length: 8000 }, (_, index) => `Line ${index}`);
  const body = lines.map((line) => control(paragraph(line, '<w:cnfStyle w:val="a>b"/>'))).join('');
  expect(await convert(docx(body))).toMatchObject({ text: lines.join('\n\n'), warnings: [] });
});

test('warns when the body is cut short', async () => {
  const members = docxMembers(paragraph('Start') + paragraph('End'));
  members['word/document.xml'] = members['word/document.xml'].split('End')[0];
  expect(await convert(zipOf(members))).toMatchObject({
    text: 'Start',
    warnings: [expect.stringContaining('cut short')],
  });
});

describe('a document that is only a pasted scan', () => {
  const sourceOf = scratchFiles();
  const pasted = (picture) => docx(paragraph(drawing('<pic:pic/>')), { 'media/image1.png': ['image', picture] });
  const blank = { create: { width: 200, height: 100, channels: 3, background: 'white' } };

  test('is read by OCR', async () => {
    expect((await readDocument(sourceOf(pasted(fixture('word/scan.png'))))).text).toMatch(
      /## Picture: image1\.png\s+.*Twelve crates of pears/,
    );
  });

  test.each(['auto', 'off'])('is empty, with a warning, when OCR is %s and finds nothing', async (ocr) => {
    const result = await readDocument(sourceOf(pasted(await sharp(blank).png().toBuffer())), { ocr });
    expect(result).toMatchObject({ text: '', warnings: [expect.stringContaining('only pictures')] });
  });
});
