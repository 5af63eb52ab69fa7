import { readdir, readFile, writeFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import ExcelJS from 'exceljs';
import mammoth from 'mammoth';
import { openPdf } from '#lib/documents/formats/pdf/sources/pdfjs/open-pdf.js';
import { readDocument } from '#lib/documents/read-document.js';
import { readersFor } from '#lib/documents/registry.js';
import { writeMarkdown } from '#lib/documents/writers/markdown.js';
import { textPdf, wordFile, workbook } from './made-documents.js';
import { medians, ok, report, seconds, withService, withTempDir } from './measure.js';

const OPTIONS = { ocr: 'off' };
const PORTABLE_READERS = { pdf: 'pdfjs', docx: 'mammoth', xlsx: 'exceljs' };

/** Each library's plainest use: no layout and no Markdown. */
const LIBRARIES = {
  async pdf(bytes) {
    const pdf = await openPdf(Buffer.from(bytes), undefined, 'text');
    for (let page = 1; page <= pdf.numPages; page++) await (await pdf.getPage(page)).getTextContent();
    await pdf.destroy();
  },
  docx: (buffer) => mammoth.convertToHtml({ buffer }),
  async xlsx(bytes) {
    for (const sheet of (await new ExcelJS.Workbook().xlsx.load(bytes)).worksheets) sheet.getSheetValues();
  },
};

const readWithLibrary = ({ format, bytes }) => LIBRARIES[format](bytes);

async function readPortably({ format, path }) {
  const reader = (await readersFor(format)).find(({ name }) => name === PORTABLE_READERS[format]);
  return writeMarkdown(
    (await reader.read({ path, format, options: OPTIONS, nativeReaders: false, progress() {} })).blocks,
  );
}

async function pathsIn(folder) {
  return (await readdir(folder, { recursive: true })).map((name) => join(folder, name));
}

/** The test fixtures, which real programs wrote, and longer made-up files. */
async function ownDocuments(scratch) {
  for (const size of [1, 2, 3, 4, 5]) {
    const made = { pdf: textPdf(4 * size), docx: wordFile(40 * size), xlsx: workbook(200 * size) };
    for (const [format, bytes] of Object.entries(made)) await writeFile(join(scratch, `${size}.${format}`), bytes);
  }
  return [
    ...(await pathsIn(fileURLToPath(new URL('../tests/fixtures', import.meta.url)))),
    ...(await pathsIn(scratch)),
  ];
}

/** Leaves out files that a baseline cannot read, such as encrypted ones. */
async function readable(paths) {
  const files = [];
  for (const path of paths) {
    const format = extname(path).slice(1);
    if (!(format in LIBRARIES)) continue;
    const file = { path, format, bytes: await readFile(path) };
    const outcomes = await Promise.allSettled([readWithLibrary(file), readPortably(file)]);
    if (outcomes.every(({ status }) => status === 'fulfilled')) files.push(file);
  }
  return files;
}

async function compare(files, ours, baselines) {
  const ways = [ours, ...baselines.map(({ read }) => read)].map(
    (read) => () =>
      seconds(async () => {
        for (const file of files) await read(file);
      }),
  );
  await medians(3, ...ways);
  const [own, ...others] = await medians(5, ...ways);
  for (const [index, { label, target }] of baselines.entries()) {
    const figures = `${own.toFixed(2)} s against ${others[index].toFixed(2)} s`;
    report(`Convert ${files.length} PDF and Office files, warm, ${label}`, figures, others[index] / own, 'x', target);
  }
}

const through = (service) => async (file) => ok(await service.markdown(`a.${file.format}`, file.bytes, OPTIONS));

/** BENCH_DOCUMENTS names a folder to use instead of the project's own files. */
export default () =>
  withTempDir(async (scratch) => {
    const { BENCH_DOCUMENTS } = process.env;
    const files = await readable(await (BENCH_DOCUMENTS ? pathsIn(BENCH_DOCUMENTS) : ownDocuments(scratch)));
    await compare(files, ({ path }) => readDocument({ path }, OPTIONS), [
      { label: 'against the pdf.js, mammoth and exceljs readers', read: readPortably },
      { label: 'against those libraries bare, writing no Markdown', read: readWithLibrary },
    ]);
    await withService({}, (native) =>
      withService({ NATIVE_READERS: 'false' }, (portable) =>
        compare(files, through(native), [
          { label: 'over HTTP, against `NATIVE_READERS=false`', read: through(portable) },
        ]),
      ),
    );
  });
