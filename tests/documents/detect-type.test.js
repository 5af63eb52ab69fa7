import fc from 'fast-check';
import { detectType } from '#lib/documents/detect-type.js';
import { compoundOf, zipOf } from '../support/containers.js';
import { scratchFiles } from '../support/scratch-files.js';

const file = scratchFiles();
const detect = (...source) => detectType(file(...source));
const binary = (start) => Buffer.concat([Buffer.from(start, 'latin1'), Buffer.alloc(600)]);
const utf16 = (text) => Buffer.from(text, 'utf16le');
const officeFile = (type, part = 'main.xml') =>
  zipOf({
    [part]: '<a/>',
    '[Content_Types].xml': `<Types><Override ContentType="application/vnd.${type}.main+xml"/></Types>`,
  });
const PDF = '%PDF-1.7\n1 0 obj\n<<>>\nendobj\n';
const MAIL = 'From: a@example.com\r\nTo: b@example.com\r\nSubject: Hi\r\n\r\nHello';

describe.each([undefined, 'FILE.ZIP', 'notes.txt', 'sheet.XLS'])('the bytes decide when the name is %s', (name) => {
  test.each([
    ['.docx', 'docx', officeFile('openxmlformats-officedocument.wordprocessingml.document')],
    ['.xlsm', 'xlsx', officeFile('ms-excel.sheet.macroEnabled')],
    ['.ppsx', 'pptx', officeFile('openxmlformats-officedocument.presentationml.slideshow')],
    ['.xlsx', 'xlsx', zipOf({ 'xl/workbook.xml': '<a/>' })],
    ['.ods', 'ods', zipOf({ 'content.xml': '<a/>', mimetype: 'application/vnd.oasis.opendocument.spreadsheet' })],
    ['.epub', 'epub', zipOf({ mimetype: 'application/epub+zip' })],
    ['.zip', 'zip', zipOf({ 'unpacked/word/document.xml': '<a/>', 'report.docx': 'x' })],
    ['.zip', 'zip', zipOf({})],
    ['.doc', 'doc', compoundOf({ WordDocument: 'x', 'ObjectPool/_1/Workbook': 'x' })],
    ['.xls', 'xls', compoundOf({ Workbook: 'x', 'MBD01/WordDocument': 'x' })],
    ['.ppt', 'ppt', compoundOf({ 'PowerPoint Document': 'x' })],
    ['.msg', 'msg', compoundOf({ '__substg1.0_0037001F': 'x', '__attach_version1.0_#00000000/WordDocument': 'x' })],
    ['.pdf', 'pdf', PDF],
    ['.pdf', 'pdf', `HTTP/1.1 200 OK\r\nServer: x\r\n\r\n${PDF}`],
    ['.rtf', 'rtf', '{\\rtf1\\ansi Hello}'],
    ['.png', 'image', binary('\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x01\0\0\0\x01\x08\0\0\0\0crc!\0\0\0\x01IDAT')],
    ['.heic', 'image', binary('\0\0\0\x18ftypheic')],
  ])('%s', async (extension, format, bytes) => {
    expect(await detect(bytes, name, 'application/octet-stream')).toMatchObject({ extension, format });
  });
});

test('an OLE file whose directory lies past the first 7 MB of allocation tables', async () => {
  const streams = Object.fromEntries(Array.from({ length: 20 }, (_, index) => [`s${index}`, 'x']));
  const bytes = compoundOf({ ...streams, Data: Buffer.alloc(9 << 20), 'PowerPoint Document': 'x' });
  expect((await detect(bytes)).format).toBe('ppt');
});

test.each([
  ['.mp3', binary('\xff\xfb\x90\x64')],
  ['.mp3', binary('\0\0\0\0\0\xff\xfb\x90\x64')],
  ['.aac', binary('\xff\xf1\x50\x80')],
  ['.amr', Buffer.from(`#!AMR\n${'|'.repeat(100)}`)],
  ['.wav', binary('RIFF\x24\0\0\0WAVEfmt ')],
  ['.wav', binary('RF64\xff\xff\xff\xffWAVEds64')],
  ['.caf', binary('caff\0\x01')],
  ['.flv', binary('FLV\x01\x05')],
  ['.mpg', binary('\0\0\x01\xba\x44')],
  ['.3gp', binary('\0\0\0\x18ftyp3gp4')],
  ['.mts', binary(`G@${'\0'.repeat(186)}G`)],
])('%s is media whatever its name', async (extension, bytes) => {
  expect(await detect(bytes, 'code.ts')).toMatchObject({ kind: 'media', extension });
});

test.each([
  'BMW sales rose.',
  'ID3 tags explained',
  'MZ is a postcode',
  'GIF or JIF?',
  'The free lunch',
  'OggS is a magic number',
  'Files start with %PDF-1.4\nand go on.',
  `G${'o'.repeat(187)}Goal`,
  `\x1b[31m${'error '.repeat(40)}\x1b[0m\0 in a log`,
  utf16('\ufeffHello there'),
  utf16('No mark at all, just text'),
])('text that resembles a binary: %j', async (content) => {
  expect(await detect(content)).toMatchObject({ kind: 'document', format: 'text', mimeType: 'text/plain' });
});

test.each([
  ['<!-- saved -->\n<!DOCTYPE html><p>x', undefined, undefined, 'html', '.html'],
  ['<?xml version="1.0"?>\n<html xmlns="x"><body/></html>', undefined, undefined, 'html', '.html'],
  ['<table><tr><td>1</td></tr></table>', 'export.xls', 'application/vnd.ms-excel', 'html', '.html'],
  [utf16('\ufeff<html><p>x'), undefined, undefined, 'html', '.html'],
  ['<html><p>x', 'index.php', 'text/html; charset=utf-8', 'html', '.html'],
  ['<html><p><?= $x ?>', 'index.php', undefined, 'text', '.php'],
  ['<div align="center">Logo</div>', 'README.md', undefined, 'text', '.md'],
  ['a\tb\n1\t2\n', 'export.xls', undefined, 'csv', '.tsv'],
  ['Name;Price\n"A;\nB";1,5\nC;2\n', undefined, 'text/plain', 'csv', '.csv'],
  ['a,b,c\n1,2,3,4\n5,6,7,8\n', undefined, undefined, 'csv', '.csv'],
  ['one column\nonly', 'LIST.CSV', undefined, 'csv', '.csv'],
  ['a,b\n1,2\n', 'notes.txt', undefined, 'text', '.txt'],
  ['Hello, Ann\nThanks, Bob\n', undefined, undefined, 'text', '.txt'],
  ['let a = 1;\nlet b = 2;\n', undefined, undefined, 'text', '.txt'],
  ['{"a":1,"b":2}\n{"a":3,"b":4}\n', undefined, undefined, 'text', '.json'],
  [MAIL, undefined, undefined, 'eml', '.eml'],
  [MAIL, 'saved.msg', undefined, 'eml', '.eml'],
  ['From: here\nTo: there\n\nA poem', undefined, undefined, 'text', '.txt'],
  ['Just words', 'report.pdf', 'application/pdf', 'text', '.txt'],
  ['Just words', '1706.03762', undefined, 'text', '.txt'],
])('text %j named %s, served as %s, is %s', async (content, name, contentType, format, extension) => {
  expect(await detect(content, name, contentType)).toMatchObject({ kind: 'document', format, extension });
});

test('source code keeps its extension and gets a text type and charset', async () => {
  const type = await detect('const é: number = 1;', 'Main.TS', 'video/mp2t');
  expect(type).toEqual({
    kind: 'document',
    format: 'text',
    extension: '.ts',
    mimeType: 'text/plain',
    charset: 'utf-8',
  });
});

test('a declared code page is the charset', async () => {
  const page = Buffer.from('<html><meta charset="iso-8859-2"><p>\xb1', 'latin1');
  expect((await detect(page)).charset).toBe('iso-8859-2');
});

test('SVG is an image that reads as text', async () => {
  const type = await detect('<?xml version="1.0"?><!DOCTYPE svg PUBLIC "a" "b"><svg xmlns="x"/>');
  expect(type).toMatchObject({ kind: 'image', format: 'text', mimeType: 'image/svg+xml' });
});

test('other binaries are unknown, with what their bytes show', async () => {
  expect(await detect(binary('BZh91AY&SY'), 'a.txt')).toEqual({
    kind: 'unknown',
    extension: '.bz2',
    mimeType: 'application/x-bzip2',
  });
  expect(await detect(binary('\x01\x02\x03'), 'a.pdf')).toMatchObject({ kind: 'unknown', extension: '' });
  expect((await detect(compoundOf({ Catalog: 'x' }), 'a.doc')).kind).toBe('unknown');
});

test('bytes with no signature that are named as media are left for ffmpeg to judge', async () => {
  expect(await detect(binary('\x01\x02\x03'), 'cut.mp3')).toMatchObject({ kind: 'media', extension: '.mp3' });
});

test('no damage makes it throw', async () => {
  const samples = [
    compoundOf({ Workbook: 'x' }),
    officeFile('ms-excel.sheet.macroEnabled'),
    binary('ID3\x04'),
    utf16('\ufeffab'),
  ];
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 30 });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...samples), edits, fc.nat(3000), async (sample, changes, length) => {
      const bytes = Buffer.from(sample);
      for (const [at, value] of changes) bytes[at % bytes.length] = value;
      expect((await detect(bytes.subarray(0, length))).mimeType).toMatch(/^\w+\/\S+$/);
    }),
    { seed: 3, numRuns: 300 },
  );
});
