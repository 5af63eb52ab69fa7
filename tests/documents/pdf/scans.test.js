import sharp from 'sharp';
import { buildPdf, lines, text } from './build-pdf.js';
import { fixture, PATHS, readPdf } from './read.js';

const NOTE = 'The ferry leaves the harbour at seven. Tickets are sold on board until noon.';
const TYPED = text(72, 300, 'This page was typed.');

// Short pages keep OCR quick.
const height = 180;
const paper = () => sharp({ create: { width: 1275, height: 375, channels: 3, background: '#f4f1ea' } });
const jpegOf = (image) => image.jpeg().toBuffer({ resolveWithObject: true });
const scan = async () =>
  jpegOf(paper().composite([{ input: await fixture('ocr/note.png'), left: 200, top: 100, blend: 'multiply' }]));

/** Draws the right letters, but maps each to the character that `misread` gives. */
const misleadingFont = (misread) => (add) => {
  const hex = (code, digits) => `<${code.toString(16).padStart(digits, '0')}>`;
  const pairs = Array.from({ length: 90 }, (_, index) => `${hex(index + 33, 2)} ${hex(misread(index + 33), 4)}`);
  const map = `begincmap 1 begincodespacerange <00> <ff> endcodespacerange 90 beginbfchar ${pairs.join('\n')} endbfchar endcmap`;
  return { odd: `/Subtype /Type1 /BaseFont /Times-Roman /Encoding /WinAnsiEncoding /ToUnicode ${add('', map)}` };
};
const GARBLED = lines(
  72,
  100,
  ['The ferry leaves the harbour at seven every morning, and', 'tickets are sold on board until noon.'],
  { font: 'odd' },
);

describe.each(PATHS)('scanned PDFs, %s', (_, nativeReaders) => {
  const read = (bytes, options) => readPdf(bytes, { nativeReaders, ...options });

  test('only the scanned pages are recognised, and a stamp does not pass for their text', async () => {
    const stamped = { height, jpeg: await scan(), content: text(400, 140, 'Exhibit Il0O-17') };
    const result = await read(buildPdf([TYPED, { height, jpeg: await scan(), entries: '/Rotate 90' }, stamped]));
    expect(result.text.replaceAll('\n\n', ' ')).toBe(`This page was typed. ${NOTE} ${NOTE} Exhibit Il0O-17`);
    expect(result).toMatchObject({ warnings: [], reader: nativeReaders ? 'pdfium+pp-ocr' : 'pdfjs+tesseract' });
  });

  test('with OCR off, the pages without text are named', async () => {
    const jpeg = await scan();
    const result = await read(buildPdf([{ jpeg }, TYPED, { jpeg }, { jpeg }, { jpeg }]), { ocr: 'off' });
    expect(result.text).toBe('This page was typed.');
    expect(result.warnings).toEqual([expect.stringContaining('pages 1, 3-5')]);
  });

  test('a scan that already has a hidden text layer is not recognised again', async () => {
    const layer =
      text(108, 72, 'The ferry leaves the harbour at seven.', { size: 15, before: '3 Tr' }) +
      text(108, 89, 'Tickets are sold on board until noon.', { size: 15, before: '3 Tr' });
    const result = await read(buildPdf([{ height, jpeg: await scan(), content: layer }]));
    expect(result.text).toBe(NOTE);
    expect(result.reader).not.toMatch(/tesseract|pp-ocr/);
  });

  test('a blank scan is an empty result that says so', async () => {
    const result = await read(buildPdf([{ height, jpeg: await jpegOf(paper()) }]), { pageMarkers: true });
    expect(result).toMatchObject({ text: '', warnings: ['No text was found on page 1.'] });
  });

  describe.each([
    ['private-use characters', (code) => 0xe000 + code],
    ['the wrong letters', (code) => (code > 96 ? code - 29 : code)],
  ])('a font that yields %s', (_, misread) => {
    const pdf = buildPdf([{ content: text(72, 50, 'A sound line.') + GARBLED, height }], {
      fonts: misleadingFont(misread),
    });

    test('is read by OCR', async () => {
      expect(await read(pdf)).toMatchObject({
        text: 'A sound line.\n\nThe ferry leaves the harbour at seven every morning, and tickets are sold on board until noon.',
        warnings: [expect.stringContaining('page 1 have no usable Unicode map')],
      });
    });

    test('is reported as unreadable with OCR off', async () => {
      expect(await read(pdf, { ocr: 'off' })).toMatchObject({
        text: 'A sound line.',
        warnings: [expect.stringContaining('page 1 is unreadable')],
      });
    });
  });
});

test('a list of initials is not taken for gibberish', async () => {
  const initials = 'HTML HTTP SMTP XSLT DHCP RTSP SNMP NTFS GPRS HDTV MPLS TFTP XMPP RSVP';
  expect(await readPdf(buildPdf([{ content: text(72, 100, initials), height }]))).toMatchObject({
    text: initials,
    warnings: [],
  });
});

test('forced OCR reads what is shown, not the hidden text layer', async () => {
  const layer = text(72, 150, 'A wrong layer', { before: '3 Tr' });
  const result = await readPdf(buildPdf([{ height, jpeg: await scan(), content: layer }]), { ocr: 'force' });
  expect(result).toMatchObject({ text: NOTE, reader: 'pp-ocr' });
});
