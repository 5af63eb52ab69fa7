import { DOCUMENT_LIMITS } from '#lib/limits.js';
import { buildPdf, lines, text } from './build-pdf.js';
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

test('only the pages in doubt go from the native reader to pdf.js', async () => {
  const doubtful = page('It seems to p erform well.');
  expect((await readPdf(buildPdf([page(NOTE)]))).reader).toBe('pdf-inspector');
  expect((await readPdf(buildPdf([page(NOTE), doubtful]))).reader).toBe('pdf-inspector+pdfjs');
  expect((await readPdf(buildPdf([page(NOTE)]), { nativeReaders: false })).reader).toBe('pdfjs');
});

test.each([
  ['rede\x0cned', 'pdf-inspector', '/Differences [12 /fi]'],
  ['redened', 'pdfjs', ''],
])('TeX text without a single ligature is doubted: %j goes to %s', async (word, reader, differences) => {
  const fonts = () => ({
    roman: `/Subtype /Type1 /BaseFont /CMR10 /Encoding << ${differences} >> /FirstChar 0 /LastChar 127 /Widths [${'500 '.repeat(128)}]`,
  });
  const prose = lines(72, 300, Array(5).fill(`The command has been ${word} to make a title page.`), { font: 'roman' });
  expect((await readPdf(buildPdf([prose], { fonts }))).reader).toBe(reader);
});

test('attached files are named in a warning', async () => {
  const catalog = (add) =>
    `/Names << /EmbeddedFiles << /Names [(bill.xml) << /F (bill.xml) /EF << /F ${add('', '<bill/>')} >> >>] >> >>`;
  expect((await readPdf(buildPdf([page(NOTE)], { catalog }))).warnings).toEqual([expect.stringContaining('bill.xml')]);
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
