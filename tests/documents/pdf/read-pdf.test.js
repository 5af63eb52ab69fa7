import { loadPdfium } from '#lib/documents/formats/pdf/sources/pdfium/library.js';
import { DOCUMENT_LIMITS } from '#lib/limits.js';
import { bitmapFont, buildPdf, text } from './build-pdf.js';
import { fixture, PATHS, readPdf } from './read.js';

const NOTE = 'The ferry leaves the harbour at seven. Tickets are sold on board until noon.';
const page = (words) => text(72, 300, words);

describe.each(PATHS)('reading a PDF, %s', (_, nativeReaders) => {
  const read = (bytes, options) => readPdf(bytes, { nativeReaders, ...options });

  test.each([
    [undefined, 'pass its password'],
    ['wrong', 'does not open it'],
  ])('an encrypted file is refused with the password %s', async (password, advice) => {
    await expect(read(fixture('pdf/encrypted.pdf'), { password })).rejects.toMatchObject({
      code: 'document_encrypted',
      message: expect.stringContaining(advice),
    });
  });

  test('the right password opens it', async () => {
    expect((await read(fixture('pdf/encrypted.pdf'), { password: 'sésame' })).text).toBe(NOTE);
  });

  test('a file that only restricts copying needs no password', async () => {
    expect((await read(fixture('pdf/restricted.pdf'))).text).toBe(NOTE);
  });

  test('a broken cross-reference table is repaired', async () => {
    const broken = buildPdf([page(NOTE)])
      .toString('latin1')
      .replace(/startxref\n\d+/, 'startxref\n7');
    expect((await read(Buffer.from(broken, 'latin1'))).text).toBe(NOTE);
  });

  test('a file that only begins like a PDF is unreadable', async () => {
    await expect(read('%PDF-1.7\nand nothing more')).rejects.toMatchObject({ code: 'document_unreadable' });
  });

  test('page markers number every page, blank ones too', async () => {
    const { text: found } = await read(buildPdf([page('One.'), '', page('Three.')]), { pageMarkers: true });
    expect(found).toBe('<!-- page 1 -->\n\nOne.\n\n<!-- page 2 -->\n\n<!-- page 3 -->\n\nThree.');
  });

  test('page markers alone are no content', async () => {
    expect((await read(buildPdf(['', '']), { pageMarkers: true })).text).toBe('');
  });

  test('progress rises to its total', async () => {
    const steps = [];
    await read(buildPdf([page('One.'), page('Two.')]), { progress: (done, total) => steps.push(done / total) });
    expect(steps).toEqual(steps.toSorted());
    expect(steps.at(-1)).toBe(1);
    expect(steps.length).toBeGreaterThanOrEqual(2);
  });
});

test('only the pages in doubt go from PDFium to pdf.js', async () => {
  const fonts = (add) => ({ bitmap: bitmapFont(add) });
  const doubtful = text(72, 300, 'An old paper', { font: 'bitmap' });
  expect((await readPdf(buildPdf([page(NOTE)]))).reader).toBe('pdfium');
  expect(await readPdf(buildPdf([page(NOTE), doubtful], { fonts }))).toMatchObject({
    reader: 'pdfium+pdfjs',
    text: `${NOTE}\n\nAn old paper`,
  });
  expect((await readPdf(buildPdf([page(NOTE)]), { nativeReaders: false })).reader).toBe('pdfjs');
});

test('after a fault in PDFium, pdf.js reads the rest of the file and the next file gets a fresh PDFium', async () => {
  const { c } = await loadPdfium();
  const loadPage = c.FPDF_LoadPage;
  // A wild address makes the library trap, as a fault of its own would.
  c.FPDF_LoadPage = (document, index) => loadPage(index === 1 ? 0x7fffff00 : document, index);
  const pdf = buildPdf([page('One.'), page('Two.'), page('Three.')]);
  const text = 'One.\n\nTwo.\n\nThree.';
  expect(await readPdf(pdf)).toMatchObject({ text, reader: 'pdfium+pdfjs', warnings: [] });
  expect(await readPdf(pdf)).toMatchObject({ text, reader: 'pdfium', warnings: [] });
});

test.each(PATHS)('attached files are named in a warning, %s', async (_, nativeReaders) => {
  const catalog = (add) =>
    `/Names << /EmbeddedFiles << /Names [(bill.xml) << /F (bill.xml) /EF << /F ${add('', '<bill/>')} >> >>] >> >>`;
  expect((await readPdf(buildPdf([page(NOTE)], { catalog }), { nativeReaders })).warnings).toEqual([
    expect.stringContaining('bill.xml'),
  ]);
});

test.each([
  ['pages', DOCUMENT_LIMITS.pages, 'auto'],
  ['pages for OCR', DOCUMENT_LIMITS.ocrPages, 'force'],
])('too many %s are refused before any is read', async (_, limit, ocr) => {
  const steps = [];
  const reading = readPdf(buildPdf(Array(limit + 1).fill('')), { ocr, progress: (done) => steps.push(done) });
  await expect(reading).rejects.toMatchObject({
    code: 'limit_exceeded',
    message: expect.stringContaining(`limit is ${limit}`),
  });
  expect(steps).toEqual([]);
});
