import { bitmapFont, buildPdf, lines, text } from './build-pdf.js';
import { fixture, PATHS, readPdf } from './read.js';

const utf16 = (string) => `<${Buffer.from(string, 'utf16le').swap16().toString('hex')}>`;

/** A font that is not embedded and names its characters only through one of Adobe's CMaps. */
const cjkFont = (add, name, cmap, ordering) => {
  const descriptor = add(`/Type /FontDescriptor /FontName /${name} /Flags 4`);
  const system = `/CIDSystemInfo << /Registry (Adobe) /Ordering (${ordering}) /Supplement 2 >>`;
  const glyphs = add(`/Type /Font /Subtype /CIDFontType0 /BaseFont /${name} ${system} /FontDescriptor ${descriptor}`);
  return `/Subtype /Type0 /BaseFont /${name} /Encoding /${cmap} /DescendantFonts [${glyphs}]`;
};

describe.each(PATHS)('PDF text, %s', (_, nativeReaders) => {
  const textOf = async (bytes) => (await readPdf(bytes, { nativeReaders })).text;

  test.each([
    ['STSong-Light', 'UniGB-UCS2-H', 'GB1', utf16('中文文本测试'), '中文文本测试'],
    ['HeiseiMin-W3', '90ms-RKSJ-H', 'Japan1', '<93fa967b8cea82cc95b68fcd>', '日本語の文章'],
    ['HYSMyeongJo-Medium', 'UniKS-UCS2-H', 'Korea1', utf16('한국어문장'), '한국어문장'],
  ])('%s is read through the CMap %s, beside Latin text', async (name, cmap, ordering, codes, expected) => {
    const content = text(72, 300, 'An English line comes first.') + text(72, 340, codes, { font: 'cjk' });
    const fonts = (add) => ({ cjk: cjkFont(add, name, cmap, ordering) });
    expect(await textOf(buildPdf([content], { fonts }))).toBe(`An English line comes first.\n\n${expected}`);
  });

  test('characters drawn one by one in a font that is not embedded are all kept', async () => {
    const content = [...'わたしたちは'].map((kana, index) => text(72 + 10 * index, 300, utf16(kana), { font: 'cjk' }));
    const fonts = (add) => ({ cjk: cjkFont(add, 'Ryumin-Light', 'UniJIS-UCS2-H', 'Japan1') });
    expect(await textOf(buildPdf([content.join('')], { fonts }))).toBe('わたしたちは');
  });

  test.each(['', '/BaseFont /ecrm1000'])('text in a bitmap font %s is letters, not dingbats', async (entries) => {
    const fonts = (add) => ({ bitmap: bitmapFont(add, entries) });
    const sentence = 'The result depends on a single call.';
    expect(await textOf(buildPdf([text(72, 300, sentence, { font: 'bitmap' })], { fonts }))).toBe(sentence);
  });

  test('vertical writing is read downwards, from the right', async () => {
    const content =
      text(400, 300, utf16('春はあけぼのやうやう白く'), { font: 'cjk' }) +
      text(386, 300, utf16('なりゆく山ぎは'), { font: 'cjk' });
    const fonts = (add) => ({ cjk: cjkFont(add, 'HeiseiMin-W3', 'UniJIS-UCS2-V', 'Japan1') });
    expect(await textOf(buildPdf([content], { fonts }))).toBe('春はあけぼのやうやう白くなりゆく山ぎは');
  });

  test.each(['office', 'browser'])('Arabic and Hebrew from the %s come in logical order', async (producer) => {
    const found = await textOf(fixture(`pdf/right-to-left-${producer}.pdf`));
    expect(found).toContain('السلام عليكم، بلغت الأرباح 1,250 دولار في عام 2024 (حسب تقرير Open Data) لا غير.');
    expect(found).toContain('שלום עולם, המחיר הוא 45 שקלים (כולל VAT) היום.');
    expect(found).toContain('The word שלום עולם is a greeting.');
  });

  test.each([
    ['an ordinary word', 'infor-', 'mation', 'information'],
    ['a word whose halves are words too', 'there-', 'fore', 'therefore'],
    ['a name', 'Kowal-', 'czyk', 'Kowalczyk'],
    ['a compound', 'well-', 'known', 'well-known'],
    ['a compound with a capital', 'anti-', 'European', 'anti-European'],
    ['a range', '1990-', '1995', '1990-1995'],
    ['a word that the document spells with one', 'co-', 'operate and co-operate', 'co-operate and co-operate'],
    ['a suspended hyphen', 'short-', 'and long-term', 'short- and long-term'],
  ])('a line-end hyphen in %s', async (_, head, tail, expected) => {
    const pdf = buildPdf([lines(72, 300, [`This line is long enough to wrap at ${head}`, `${tail} here.`])]);
    expect(await textOf(pdf)).toBe(`This line is long enough to wrap at ${expected} here.`);
  });

  test('ligatures known only by their glyph names become letters', async () => {
    const fonts = () => ({ joined: '/Subtype /Type1 /BaseFont /Times-Roman /Encoding << /Differences [1 /fi /fl] >>' });
    expect(await textOf(buildPdf([text(72, 300, 'The \x01rst \x02oor', { font: 'joined' })], { fonts }))).toBe(
      'The first floor',
    );
  });

  test.each([
    [
      'words placed without a space character',
      text(72, 300, '[(Words) -280 (stand) -280 (ap) 30 (art)]'),
      'Words stand apart',
    ],
    [
      'narrow spaces in text slanted by its matrix',
      text(72, 300, '[(Change) -200 (with) -200 (care)]', { before: '1 0 0.25 1 72 492 Tm' }),
      'Change with care',
    ],
    ['an accent drawn over its letter', text(72, 300, '[(f\xa8) 333 (ur)]'), 'für'],
    [
      'a space that repeats the code of a symbol as its replacement text',
      `${text(72, 300, 'Children')}/Span << /ActualText (y) >> BDC ${text(110, 300, ' ')} EMC`,
      'Children',
    ],
    ['a heading with letter spacing', text(72, 300, 'ANNUAL REPORT', { before: '3 Tc' }), 'ANNUAL REPORT'],
    ['a heading with typed spaces', text(72, 300, 'A N N U A L   R E P O R T'), 'ANNUAL REPORT'],
    ['text printed twice to look bold', text(72, 300, 'Only once') + text(72.3, 300, 'Only once'), 'Only once'],
    ['text that looks like Markdown', text(72, 300, '# not a heading'), '\\# not a heading'],
  ])('%s', async (_, content, expected) => {
    expect(await textOf(buildPdf([content]))).toBe(expected);
  });

  test.each([
    ['SymbolMT', 0xf06d, 576, 'μ'],
    ['SymbolMT', 0x6d, 576, 'μ'],
    ['Symbol', 0xb3, 549, '≥'],
    ['Symbol', 0xb5, 576, 'µ'],
    ['SymbolMT', 0xf0ce, 713, '∈'],
    ['SegoeUISymbol', 0x6d, 860, 'm'],
    ['Wingdings-Regular', 0x4a, 843, '☺'],
    ['Wingdings2', 0xf052, 891, '☑'],
    ['Wingdings#202', 0x4f, 700, '✗'],
    ['Wingdings3', 0xf071, 891, '▼'],
    ['Webdings', 0x61, 1000, '✓'],
    ['OpenSymbol', 0xf06f, 548, 'ο'],
    ['OpenSymbol', 0xf06f, 903, '☐'],
    ['OpenSymbol', 0xf052, 925, '☑'],
    ['OpenSymbol', 0x28, 1050, '('],
  ])('a sign of %s, recorded as character %d and %d wide, is %s', async (name, code, width, sign) => {
    const map = `begincmap 1 begincodespacerange <00> <ff> endcodespacerange 1 beginbfchar <61> ${utf16(String.fromCharCode(code))} endbfchar endcmap`;
    const fonts = (add) => ({
      signs: `/Subtype /TrueType /BaseFont /ABCDEF+${name} /Encoding /WinAnsiEncoding /FirstChar 97 /LastChar 97 /Widths [${width}] /ToUnicode ${add('', map)}`,
    });
    const content = text(72, 300, 'Dose 50') + text(113, 300, 'a', { font: 'signs' });
    expect(await textOf(buildPdf([content], { fonts }))).toBe(`Dose 50 ${sign}`);
  });

  test('a narrow space after an italic f is a space', async () => {
    const fonts = () => ({ italic: '/Subtype /Type1 /BaseFont /Times-Italic' });
    const content = text(72, 300, '[(half) -200 (of) -200 (it)]', { font: 'italic' });
    expect(await textOf(buildPdf([content], { fonts }))).toBe('half of it');
  });

  test.each([
    ['CMSY10', 'f1g', '{∞}'],
    ['MSAM10', 'X', '✓'],
    ['rtxmi', '<0f>', 'ε'],
  ])("TeX's font %s is read without a Unicode map", async (name, codes, expected) => {
    const fonts = () => ({
      signs: `/Subtype /Type1 /BaseFont /${name} /Encoding << /Differences [15 /epsilon1] >> /FirstChar 0 /Widths [${'500 '.repeat(128)}]`,
    });
    const found = await textOf(buildPdf([text(72, 300, codes, { font: 'signs' })], { fonts }));
    expect(found.normalize('NFKC')).toBe(expected);
  });

  test('an address that wraps after its scheme stays whole', async () => {
    const pdf = buildPdf([lines(72, 300, ['The timetable can be found at https:', '//example.org/ferry today.'])]);
    expect(await textOf(pdf)).toBe('The timetable can be found at https://example.org/ferry today.');
  });

  test('ligatures that lost their meaning are restored, and real punctuation is kept', async () => {
    const pdf = buildPdf([text(72, 300, 'We de"ned the "rst two as di#erent, "at last", in table #4.')]);
    expect(await textOf(pdf)).toBe('We defined the first two as different, "at last", in table #4.');
  });

  test('a page stored on its side reads like any other', async () => {
    const content = lines(72, 300, ['The first line of a turned page runs', 'into the second.']);
    expect(await textOf(buildPdf([{ content, entries: '/Rotate 90' }]))).toBe(
      'The first line of a turned page runs into the second.',
    );
  });

  test('a filled form shows its values and ticks beside their labels', async () => {
    const widget = (y, rest, x = 130, width = 150) =>
      `/Subtype /Widget /T (field ${y}) /Rect [${x} ${789 - y} ${x + width} ${803 - y}] ${rest}`;
    const box = (y, state) =>
      widget(y, `/FT /Btn /V /${state} /AS /${state} /AP << /N << /Yes null /Off null >> >>`, 72, 12);
    const content =
      text(72, 300, 'Name:') +
      text(72, 330, 'Country:') +
      text(90, 400, 'Send me news') +
      text(90, 430, 'Share my address');
    const annotations = [
      widget(300, '/FT /Tx /V (Zo\xeb Example)'),
      widget(330, '/FT /Ch /Ff 131072 /V (pt) /Opt [[(es) (Spain)] [(pt) (Portugal)]]'),
      widget(360, '/FT /Tx /F 2 /V (hidden value)'),
      box(400, 'Yes'),
      box(430, 'Off'),
    ];
    const found = await textOf(buildPdf([{ content, annotations }]));
    expect(found).toMatch(/Name:[ |]+Zoë Example/);
    expect(found).toMatch(/Country:[ |]+Portugal/);
    expect(found).toContain('- ☑ Send me news\n- ☐ Share my address');
    expect(found).not.toContain('hidden value');
  });

  test('words that a reviewer struck out are marked', async () => {
    const annotations = ['/Subtype /StrikeOut /F 4 /Rect [96 490 126 500] /QuadPoints [96 500 126 500 96 490 126 490]'];
    const content = text(72, 300, '[(Pay) -700 (twenty) -300 (pounds)]');
    expect(await textOf(buildPdf([{ content, annotations }]))).toBe('Pay ~~twenty~~ pounds');
  });

  test('typed-on text stands where it shows, and comments follow the document', async () => {
    const annotations = [
      '/Subtype /FreeText /F 4 /Rect [110 489 200 503] /DA (/Helv 10 Tf) /Contents (3 May)',
      '/Subtype /Text /F 28 /Rect [300 489 320 503] /Contents (Check this date)',
    ];
    expect(await textOf(buildPdf([{ content: text(72, 300, 'Signed:'), annotations }]))).toBe(
      'Signed: 3 May\n\n> Comment on page 1: Check this date',
    );
  });
});

test('Devanagari is exact with the native reader, and a loss is announced without it', async () => {
  expect(await readPdf(fixture('pdf/hindi.pdf'))).toMatchObject({ text: 'हिन्दी किताब में लिखा है', warnings: [] });
  const { text: partial, warnings } = await readPdf(fixture('pdf/hindi.pdf'), { nativeReaders: false });
  expect(partial).toContain('ताब');
  expect(warnings).toEqual([expect.stringContaining('page 1 is unreadable')]);
});

test('the large operators of TeX are read by their codes, without pdf.js', async () => {
  const fonts = () => ({
    large: `/Subtype /Type1 /BaseFont /CMEX10 /Encoding << /Differences [88 /summationdisplay 90 /integraldisplay] >>`,
  });
  const pdf = buildPdf([text(72, 300, 'XZ', { font: 'large' })], { fonts });
  expect(await readPdf(pdf)).toMatchObject({ text: '∑∫', reader: 'pdfium' });
});
