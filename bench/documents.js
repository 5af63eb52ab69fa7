import { readdir, readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import ExcelJS from 'exceljs';
import mammoth from 'mammoth';
import { openPdf } from '#lib/documents/pdf/sources/pdfjs/open-pdf.js';
import { textPdf, wordFile, workbook } from './made-documents.js';
import { medians, ok, report, seconds, withService } from './measure.js';

/** Each library's plainest use, in this process: no layout, no Markdown and no HTTP. */
const LIBRARIES = {
  async '.pdf'(bytes) {
    const pdf = await openPdf(Buffer.from(bytes), undefined, 'text');
    for (let page = 1; page <= pdf.numPages; page++) await (await pdf.getPage(page)).getTextContent();
    await pdf.destroy();
  },
  '.docx': (buffer) => mammoth.convertToHtml({ buffer }),
  async '.xlsx'(bytes) {
    for (const sheet of (await new ExcelJS.Workbook().xlsx.load(bytes)).worksheets) sheet.getSheetValues();
  },
};

const readWithLibrary = ([name, bytes]) => LIBRARIES[extname(name)](bytes);

/** Leaves out files that the libraries cannot read, such as encrypted ones. */
async function filesIn(folder) {
  const files = [];
  for (const name of (await readdir(folder, { recursive: true })).filter((name) => extname(name) in LIBRARIES)) {
    const file = [name, await readFile(join(folder, name))];
    await readWithLibrary(file).then(
      () => files.push(file),
      () => {},
    );
  }
  return files;
}

/** The test fixtures, which real programs wrote, and longer made-up files. BENCH_DOCUMENTS names a folder instead. */
async function documentSet() {
  if (process.env.BENCH_DOCUMENTS) return filesIn(process.env.BENCH_DOCUMENTS);
  const longer = [1, 2, 3, 4, 5].flatMap((size) => [
    [`${size}.pdf`, textPdf(4 * size)],
    [`${size}.docx`, wordFile(40 * size)],
    [`${size}.xlsx`, workbook(200 * size)],
  ]);
  return [...(await filesIn(fileURLToPath(new URL('../tests/fixtures', import.meta.url)))), ...longer];
}

export default () =>
  withService({}, (native) =>
    withService({ NATIVE_READERS: 'false' }, async (portable) => {
      const files = await documentSet();
      const timeAll = (read) => () =>
        seconds(async () => {
          for (const file of files) await read(file);
        });
      const through = (service) =>
        timeAll(async ([name, bytes]) => ok(await service.markdown(name, bytes, { ocr: 'off' })));
      const ways = [through(native), through(portable), timeAll(readWithLibrary)];
      await medians(3, ...ways);
      const [ours, ...baselines] = await medians(5, ...ways);
      for (const [index, label] of [
        '`NATIVE_READERS=false`',
        'pdf.js, mammoth and exceljs called directly',
      ].entries()) {
        const figures = `${ours.toFixed(2)} s against ${baselines[index].toFixed(2)} s`;
        report(
          `Convert ${files.length} PDF and Office files, warm, against ${label}`,
          figures,
          baselines[index] / ours,
          'x',
          '>= 2',
        );
      }
    }),
  );
