import { mkdtempSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readDocument } from '#lib/documents/read-document.js';
import { zipOf } from '../../support/containers.js';
import { scratchFiles } from '../../support/scratch-files.js';
import { fixture } from '../office/harness.js';

const file = scratchFiles();
const PNG = fixture('ocr/note.png');
const BASE64 = PNG.toString('base64');
const page = (address) => `<html><p>See <img alt="Note" src="${address}">`;
const MAIL = [
  'MIME-Version: 1.0\nContent-Type: multipart/related; boundary=b\n',
  `Content-Type: text/html\n\n${page('cid:one')}`,
  `Content-Type: image/png\nContent-ID: <one>\nContent-Transfer-Encoding: base64\n\n${BASE64}\n--b--`,
].join('\n--b\n');
const BOOK = zipOf({
  mimetype: 'application/epub+zip',
  'book.opf':
    '<package><manifest><item id="a" href="text/a.html"/></manifest><spine><itemref idref="a"/></spine></package>',
  'text/a.html': page('../note.png'),
  'note.png': PNG,
});
const cell = { cell_type: 'markdown', source: '![Note](attachment:a)', attachments: { a: { 'image/png': BASE64 } } };

test.each([
  ['a page', page(`data:image/png;base64,${BASE64}`)],
  ['a message', MAIL],
  ['a book', BOOK],
  ['a notebook', JSON.stringify({ cells: [cell] })],
])('pictures=link takes the picture out of %s', async (_, content) => {
  const source = file(content);
  const pictureFolder = mkdtempSync(`${source.path}-pictures`);
  const { text, pictures } = await readDocument(source, {
    pictures: 'link',
    pictureFolder,
    pictureBase: 'p/',
    ocr: 'off',
  });
  expect(text).toContain(`![Note](p/${pictures[0].name})`);
  expect(readFileSync(join(pictureFolder, pictures[0].name)).equals(PNG)).toBe(true);
});
