// Documents of any size, the same on every run.
import { fileURLToPath } from 'node:url';
import sharp from 'sharp';
import { buildPdf } from '../tests/documents/pdf/build-pdf.js';
import { docxOf, pdfOf, xlsxOf } from '../tests/support/samples.js';

const WORDS =
  `the of and to in that is for with as report market water policy energy system results method growth region service
  between during because however measured increase public research community development important different`.split(
    /\s+/,
  );

function sentence(seed, length = 13) {
  const word = (index) => WORDS[(Math.imul(seed * 31 + index, 2654435761) >>> 9) % WORDS.length];
  return `Item ${seed} ${Array.from({ length: length - 2 }, (_, index) => word(index)).join(' ')}.`;
}

const range = (length, make) => Array.from({ length }, (_, index) => make(index));

export const textPdf = (pages, seed = 0) =>
  pdfOf(...range(pages, (page) => range(42, (line) => sentence(seed + page * 42 + line, 11)).join('\n')));

export const wordFile = (paragraphs) =>
  docxOf(...range(paragraphs, (index) => range(4, (n) => sentence(index * 4 + n)).join(' ')));

export const workbook = (rows) =>
  xlsxOf({
    Orders: [
      ['id', 'region', 'note', 'units', 'price', 'total'],
      ...range(rows, (row) => [row, WORDS[row % 30], sentence(row, 5), row % 97, (row % 1000) / 4, row * 3]),
    ],
  });

export async function scannedPdf() {
  const page = fileURLToPath(new URL('../tests/fixtures/ocr/page.png', import.meta.url));
  const jpeg = await sharp(page).toColourspace('srgb').jpeg().toBuffer({ resolveWithObject: true });
  return buildPdf([{ jpeg, height: Math.min(792, Math.round((612 * jpeg.info.height) / jpeg.info.width)) }]);
}

/** A page with menus, and sections that each have marked text, links, a list and a table. */
export function webPage(sections) {
  const link = (seed) => `<a class="link" href="https://example.org/${seed}">${sentence(seed, 4)}</a>`;
  const list = (seed, length) => `<ul>${range(length, (n) => `<li class="item">${link(seed + n)}</li>`).join('')}</ul>`;
  const row = (seed) => `<tr><td>${sentence(seed, 4)}</td><td style="text-align: right">${seed % 97}</td></tr>`;
  const section = (seed) => `<section><h2>${sentence(seed, 5)}</h2>
    ${range(3, (n) => `<p>${sentence(seed + n)} <b>${sentence(n, 4)}</b> ${link(n)} <span>${sentence(seed)}</span></p>`).join('')}
    ${list(seed, 4)}<table><tr><th>Name</th><th>Units</th></tr>${range(6, (n) => row(seed + n)).join('')}</table></section>`;
  return `<!doctype html><html><head><title>Report</title><style>.link { color: teal }</style></head>
    <body><nav>${list(0, 30)}</nav><main>${range(sections, section).join('')}</main><footer>${list(30, 15)}</footer></body></html>`;
}
