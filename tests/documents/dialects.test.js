// Formats that are written as plain text.
import { detectType } from '#lib/documents/detect-type.js';
import { readDocument } from '#lib/documents/read-document.js';
import { scratchFiles } from '../support/scratch-files.js';

const file = scratchFiles();
const read = (text, name, options = {}) => readDocument(file(text, name), options);
const notebook = (...cells) => JSON.stringify({ cells, metadata: { language_info: { name: 'python' } }, nbformat: 4 });
const running = (...outputs) => notebook({ cell_type: 'code', source: [], outputs });
const showing = (data) => running({ output_type: 'display_data', data });
const SRT =
  '1\n00:00:01,000 --> 00:00:03,500\nGood\nmorning.\n\n2\n01:00:04,000 --> 01:00:06,250\n- <i>Hi</i>\n- 3 < 4\n';
const RSS = (item) => `<rss version="2.0"><channel><title>News</title><item>${item}</item></channel></rss>`;
const ATOM = (entry) => `<feed xmlns="http://www.w3.org/2005/Atom"><title>News</title><entry>${entry}</entry></feed>`;

test.each([
  ['a.ipynb', notebook({ cell_type: 'markdown', source: '# A' }), 'application/x-ipynb+json'],
  ['a.srt', SRT, 'application/x-subrip'],
  ['a.vtt', 'WEBVTT\n\n00:01.000 --> 00:02.000\nHi\n', 'text/vtt'],
  ['a.rss', RSS('<title>A</title>'), 'application/rss+xml'],
])("%s stays text for Cortex's routes", async (name, text, mimeType) => {
  expect(await detectType(file(text, name))).toMatchObject({ format: 'text', extension: name.slice(1), mimeType });
  expect((await read(text, name, { tables: 'csv' })).text).toBe(text);
  expect((await read(text, name)).text).not.toBe(text);
  expect((await read(text)).text).toBe((await read(text, name)).text);
  expect((await read(text, 'quoted.txt')).text).toBe(text);
});

describe('a notebook', () => {
  test('gives its text, code and output in order', async () => {
    const printed = (text) => ({ output_type: 'stream', text: [text] });
    const { text } = await read(
      notebook(
        { cell_type: 'markdown', source: ['# Rain\n', '![Map](data:image/png;base64,AAAA)\n', 'By month.'] },
        { cell_type: 'code', source: ['fit()'], outputs: [printed('10%\r'), printed('\x1b[32m100%\x1b[0m\n')] },
      ),
    );
    expect(text).toBe('# Rain\n\n[Image: Map]\n\nBy month.\n\n```python\nfit()\n```\n\n```output\n100%\n```');
  });

  test.each([
    [
      'a table',
      showing({ 'text/plain': 'a b', 'text/html': '<table><tr><th>a<th>b</table>' }),
      '| a | b |\n| --- | --- |',
    ],
    ['a figure', showing({ 'text/plain': '<Figure size 4x3>', 'image/png': 'AAAA' }), '<!-- image -->'],
    ['a formula', showing({ 'text/plain': 'x**2', 'text/latex': '$x^2$' }), '$$x^2$$'],
    [
      'an error',
      running({ output_type: 'error', ename: 'KeyError', evalue: '3', traceback: [] }),
      '```output\nKeyError: 3\n```',
    ],
    [
      'version 3',
      JSON.stringify({ worksheets: [{ cells: [{ cell_type: 'heading', level: 2, source: 'Old' }] }] }),
      '## Old',
    ],
  ])('shows %s', async (_, json, markdown) => {
    expect((await read(json)).text).toBe(markdown);
  });

  test('that is cut short comes back as text, with a warning', async () => {
    expect(await read('{"cells": [', 'a.ipynb')).toMatchObject({
      text: '{"cells": [',
      warnings: [expect.stringContaining('notebook failed')],
    });
  });
});

describe('subtitles', () => {
  test('keep their times', async () => {
    const { blocks, metadata } = await read(SRT, 'a.srt', { output: 'blocks' });
    expect(blocks).toEqual([
      { type: 'paragraph', text: '[00:00:01] Good morning.', start: 1, end: 3.5 },
      { type: 'paragraph', text: '[01:00:04] - *Hi*\n- 3 < 4', start: 3604, end: 3606.25 },
    ]);
    expect(metadata).toEqual({ duration: 3606.25 });
  });

  test('name their speakers, and lose their ids and styles', async () => {
    const vtt =
      'WEBVTT\nKind: captions\n\nSTYLE\n::cue {}\n\nid/7\n00:01.000 --> 00:02.000 align:start\n<v.loud Ann><c.red>Tea</c> &amp; cake</v>\n\nNOTE unsure';
    expect((await read(vtt)).text).toBe('[00:00:01] Ann: Tea & cake\n\n> Note: unsure');
  });

  test('that scroll give each line once', async () => {
    const cues = [' \none<00:00:01.500><c> two</c>', 'one two\n ', 'one two\nthree<00:00:03.500><c> four</c>'];
    const vtt = `WEBVTT\n\n${cues.map((text, at) => `00:0${at + 1}.000 --> 00:0${at + 2}.000\n${text}`).join('\n\n')}`;
    expect((await read(vtt)).text).toBe('[00:00:01] one two\n\n[00:00:03] three four');
  });
});

describe('a feed', () => {
  test('gives each entry with its details, and its full text once', async () => {
    const item = `<title>Water &amp; taps</title><link>https://example.org/1</link><dc:creator>Ann</dc:creator>
      <pubDate>Tue, 04 Mar 2031 09:00:00 GMT</pubDate><enclosure url="https://example.org/1.mp3"/><description>It is back […]</description>
      <content:encoded><![CDATA[<h1>Today</h1><p>It is back on.</p>]]></content:encoded>`;
    expect((await read(RSS(item))).text.split(/\n+/)).toEqual([
      ...['# News', '## [Water & taps](https://example.org/1)', 'Author: Ann', 'Date: Tue, 04 Mar 2031 09:00:00 GMT'],
      ...['Enclosure: https://example.org/1.mp3', '### Today', 'It is back on.'],
    ]);
  });

  test.each([
    ['text', ATOM('<title>A</title><content>x &lt; y</content>'), 'x < y'],
    ['HTML', ATOM('<title>A</title><content type="html">&lt;b>x&lt;/b></content>'), '**x**'],
    ['XHTML', ATOM('<title>A</title><content type="xhtml"><div>10<sup>6</sup></div></content>'), '10<sup>6</sup>'],
    [
      'RSS 1.0',
      '<rdf:RDF xmlns="http://purl.org/rss/1.0/"><channel><title>News</title></channel><item><title>A</title><description>x</description></item></rdf:RDF>',
      'x',
    ],
  ])('reads %s', async (_, xml, body) => {
    expect(await read(xml, 'feed.xml')).toMatchObject({
      text: `# News\n\n## A\n\n${body}`,
      metadata: { title: 'News' },
      warnings: [],
    });
  });
});

describe('Office documents in XML', () => {
  const BODY = '<w:body><w:p><w:r><w:t>Boiler</w:t></w:r></w:p></w:body>';
  const WORD_2003 = `<?xml version="1.0"?><w:wordDocument xmlns:w="http://schemas.microsoft.com/office/word/2003/wordml">${BODY}</w:wordDocument>`;
  const part = (name, type, xml) =>
    `<pkg:part pkg:name="${name}" pkg:contentType="${type}"><pkg:xmlData>${xml}</pkg:xmlData></pkg:part>`;
  const FLAT = `<pkg:package xmlns:pkg="http://schemas.microsoft.com/office/2006/xmlPackage">
    ${part('/_rels/.rels', 'rels', '<Relationships><Relationship Id="1" Type="x/officeDocument" Target="word/document.xml"/></Relationships>')}
    ${part('/word/document.xml', 'application/vnd.openxmlformats-officedocument.wordprocessingml.document.main+xml', `<w:document>${BODY}</w:document>`)}
    </pkg:package>`;

  test.each([
    ['Word 2003', WORD_2003],
    ['Word 2007', FLAT],
  ])("%s is a document, and only as .xml a text for Cortex's routes", async (_, xml) => {
    expect((await read(xml, 'a.doc', { tables: 'csv' })).text).toBe('Boiler');
    expect((await read(xml, 'a.xml')).text).toBe('Boiler');
    expect((await read(xml, 'a.xml', { tables: 'csv' })).text).toBe(xml);
  });
});
