import { readDocument } from '#lib/documents/read-document.js';
import { zipOf } from '../../support/containers.js';
import { scratchFiles } from '../../support/scratch-files.js';

const file = scratchFiles();
const chapter = (body) =>
  `<?xml version="1.0"?><html><head><title/><script src="a.js"/></head><body>${body}</body></html>`;
const encrypting = (uri) => ({
  'META-INF/encryption.xml': `<encryption><e:CipherReference URI="${uri}"/></encryption>`,
});

function read(extras, spine = ['b', 'a']) {
  const book = zipOf({
    mimetype: 'application/epub+zip',
    'META-INF/container.xml': '<container><rootfiles><rootfile full-path="OPS/book.opf"/></rootfiles></container>',
    'OPS/book.opf': `<package><metadata><dc:title>Tides</dc:title><dc:creator>Anonymous</dc:creator></metadata>
      <manifest><item id="a" href="a.xhtml"/><item id="b" href="text/b%20c.xhtml"/><item id="c" href="c.xhtml"/></manifest>
      <spine>${spine.map((id) => `<itemref idref="${id}"/>`).join('')}</spine></package>`,
    'OPS/a.xhtml': chapter('<h2>Ebb</h2><p><a id="p2"/>Out. <img src="moon.png" alt="The moon"/></p>'),
    'OPS/text/b c.xhtml': chapter(
      '<h2>Flow</h2><p>In, <a href="../a.xhtml">then</a> <a href="https://example.com/">more</a></p>',
    ),
    ...extras,
  });
  return readDocument(file(book), {}, { nativeReaders: false });
}

test('chapters follow the spine, without links into the package', async () => {
  expect(await read(encrypting('OPS/font.otf'))).toEqual({
    format: 'epub',
    reader: 'epub',
    warnings: [],
    metadata: { title: 'Tides', author: 'Anonymous' },
    text: '# Tides\n\nAuthor: Anonymous\n\n## Flow\n\nIn, then [more](https://example.com/)\n\n## Ebb\n\nOut. [Image: The moon]',
  });
});

test('a missing chapter is named', async () => {
  expect((await read({}, ['a', 'c'])).warnings).toEqual([expect.stringContaining('OPS/c.xhtml')]);
});

test('DRM is reported as encryption', async () => {
  await expect(read(encrypting('OPS/text/b%20c.xhtml'))).rejects.toMatchObject({ code: 'document_encrypted' });
});
