import { readdir, readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { textPdf, wordFile, workbook } from './made-documents.js';
import { medians, ok, report, seconds, withService } from './measure.js';

/** BENCH_DOCUMENTS names a folder of your own files to use instead. */
async function documentSet(folder = process.env.BENCH_DOCUMENTS) {
  if (!folder) {
    return [1, 2, 3, 4, 5].flatMap((size) => [
      [`${size}.pdf`, textPdf(4 * size)],
      [`${size}.docx`, wordFile(40 * size)],
      [`${size}.xlsx`, workbook(200 * size)],
    ]);
  }
  const names = (await readdir(folder)).filter((name) => /\.(pdf|docx?|xlsx?|pptx?)$/i.test(name));
  return Promise.all(names.map(async (name) => [name, await readFile(join(folder, name))]));
}

export default () =>
  withService({}, (native) =>
    withService({ NATIVE_READERS: 'false' }, async (portable) => {
      const files = await documentSet();
      const convert = (service, chosen) => () =>
        seconds(async () => {
          for (const [name, bytes] of chosen) ok(await service.markdown(name, bytes));
        });
      await medians(2, convert(portable, files), convert(native, files));
      const pdfs = files.filter(([name]) => extname(name).toLowerCase() === '.pdf');
      for (const [work, chosen] of [
        [`Convert ${files.length} PDF and Office files, warm`, files],
        [`The ${pdfs.length} PDFs among them`, pdfs],
      ]) {
        const [baseline, measured] = await medians(5, convert(portable, chosen), convert(native, chosen));
        report(work, `${measured.toFixed(2)} s against ${baseline.toFixed(2)} s`, baseline / measured, 'x', '>= 2');
      }
    }),
  );
