const FONTS = {
  regular: '/Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding',
  bold: '/Subtype /Type1 /BaseFont /Helvetica-Bold /Encoding /WinAnsiEncoding',
  code: '/Subtype /Type1 /BaseFont /Courier /Encoding /WinAnsiEncoding',
};

/** Text with its baseline `y` points below the top of a US Letter page. */
export function text(x, y, string, { size = 10, font = 'regular', before = '' } = {}) {
  const shown = /^[<[]/.test(string) ? string : `(${string.replace(/[\\()]/g, '\\$&')})`;
  return `q BT /${font} ${size} Tf ${x} ${792 - y} Td ${before} ${shown} ${shown[0] === '[' ? 'TJ' : 'Tj'} ET Q\n`;
}

export const lines = (x, y, strings, style) =>
  strings.map((line, index) => text(x, y + 12 * index, line, style)).join('');

export const rule = (x1, y1, x2, y2) => `${x1} ${792 - y1} m ${x2} ${792 - y2} l S\n`;

export const picture = (x, y, width, height) => `q ${width} 0 0 ${height} ${x} ${792 - y - height} cm /picture Do Q\n`;

export const rows = (xs, y, table, pitch = 16) =>
  table
    .flatMap((row, index) => row.map((cell, column) => (cell ? text(xs[column], y + pitch * index, cell) : '')))
    .join('');

/** A Type 3 font as pdfTeX writes it: no Unicode map, and glyphs named `a97`, `a98`, as dingbats are too. */
export function bitmapFont(add, entries = '') {
  const names = Array.from({ length: 90 }, (_, index) => `/a${33 + index}`);
  const glyph = add('', '50 0 0 0 40 60 d1 0 0 40 60 re f');
  return `/Subtype /Type3 ${entries} /FontMatrix [0.01 0 0 0.01 0 0] /FontBBox [0 0 50 60] /FirstChar 32 /LastChar 122 /Widths [30 ${'50 '.repeat(90)}] /Encoding << /Differences [33 ${names.join(' ')}] >> /CharProcs << ${names.map((name) => `${name} ${glyph}`).join(' ')} >>`;
}

/**
 * Writes a PDF by hand, for features that no office program can be made to produce on demand.
 * A page is its content stream, or `{ content, annotations, jpeg, entries, height }`; `height` keeps only the top of the page.
 * `jpeg` fills it, unless the content places it with `picture`.
 * `fonts` and `catalog` may be functions that are given `add(dictionary, stream?)`, which returns a reference.
 */
export function buildPdf(pages, { fonts = () => ({}), catalog = () => '' } = {}) {
  const objects = ['', ''];
  const add = (dictionary, stream) => {
    const body =
      stream === undefined
        ? `<< ${dictionary} >>`
        : `<< ${dictionary} /Length ${stream.length} >>\nstream\n${stream}\nendstream`;
    return `${objects.push(body)} 0 R`;
  };
  const fontList = Object.entries({ ...FONTS, ...fonts(add) }).map(
    ([name, font]) => `/${name} ${add(`/Type /Font ${font}`)}`,
  );
  const fields = [];
  const kids = pages.map((page) => {
    const {
      content = '',
      annotations = [],
      jpeg,
      entries = '',
      height = 792,
    } = typeof page === 'string' ? { content: page } : page;
    const marks = annotations.map((annotation) => add(`/Type /Annot ${annotation}`));
    fields.push(...marks.filter((_, index) => annotations[index].includes('/Widget')));
    const picture =
      jpeg &&
      add(
        `/Subtype /Image /Width ${jpeg.info.width} /Height ${jpeg.info.height} /ColorSpace /DeviceRGB /BitsPerComponent 8 /Filter /DCTDecode`,
        jpeg.data.toString('latin1'),
      );
    const stream = add(
      '',
      (picture && !content.includes(' Do') ? `q 612 0 0 ${height} 0 ${792 - height} cm /picture Do Q\n` : '') + content,
    );
    const resources = `/Font << ${fontList.join(' ')} >> ${picture ? `/XObject << /picture ${picture} >>` : ''}`;
    return add(
      `/Type /Page /Parent 2 0 R /MediaBox [0 ${792 - height} 612 792] /Resources << ${resources} >> /Contents ${stream} /Annots [${marks.join(' ')}] ${entries}`,
    );
  });
  const form = fields.length > 0 ? `/AcroForm << /Fields [${fields.join(' ')}] >>` : '';
  objects[0] = `<< /Type /Catalog /Pages 2 0 R ${form} ${catalog(add, objects.length + 1)} >>`;
  objects[1] = `<< /Type /Pages /Count ${kids.length} /Kids [${kids.join(' ')}] >>`;

  let file = '%PDF-1.7\n';
  let index = `xref\n0 ${objects.length + 1}\n0000000000 65535 f \n`;
  objects.forEach((body, at) => {
    index += `${String(file.length).padStart(10, '0')} 00000 n \n`;
    file += `${at + 1} 0 obj\n${body}\nendobj\n`;
  });
  const trailer = `trailer\n<< /Size ${objects.length + 1} /Root 1 0 R >>\nstartxref\n${file.length}\n%%EOF\n`;
  return Buffer.from(file + index + trailer, 'latin1');
}
