// How many items of made-up invoices and statements come out right, and the time against a native reader.
// BENCH_SEED picks other documents. BENCH_PDFS names a folder of PDFs to time as well.
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { LiteParse } from '@llamaindex/liteparse';
import { convertToMarkdown } from '../dist/functions/api.js';
import { generate, LAYOUTS } from './invoices/generate.js';
import { scoreItems } from './invoices/score.js';
import { medians, report, seconds, withTempDir } from './measure.js';

/** The layout rules were tuned on seeds 1, 2 and 2026. */
const SEED = Number(process.env.BENCH_SEED ?? 77);
const OF_EACH_LAYOUT = 4;

const convert = (path) => convertToMarkdown(path, { ocr: 'off' });

async function reportItems(folder, made) {
  const marks = [];
  for (const { name, ledger } of made)
    marks.push(...scoreItems((await convert(join(folder, `${name}.pdf`))).text, ledger));
  const work = `Items of ${made.length} invoices and statements in ${Object.keys(LAYOUTS).length} layouts`;
  for (const [mark, label, target] of [
    ['inRow', 'in one row with their amounts', '>= 98'],
    ['underHeading', 'with each amount also under its heading'],
    ['whole', 'with their description also in that row'],
  ]) {
    const right = marks.filter((item) => item[mark]).length;
    report(`${work}, ${label}`, `${right} of ${marks.length}`, (100 * right) / marks.length, '%', target);
  }
}

async function reportTime(label, folder) {
  const paths = (await readdir(folder)).filter((name) => name.endsWith('.pdf')).map((name) => join(folder, name));
  const peer = new LiteParse({ outputFormat: 'markdown', ocrEnabled: false, quiet: true });
  const ways = [convert, (path) => peer.parse(path)].map(
    (read) => () =>
      seconds(async () => {
        for (const path of paths) await read(path);
      }),
  );
  await medians(3, ...ways);
  const [own, other] = await medians(5, ...ways);
  report(
    `Time for ${paths.length} ${label}, warm, against LiteParse`,
    `${own.toFixed(2)} s against ${other.toFixed(2)} s`,
    own / other,
    'x',
    '<= 1.5',
  );
}

export default () =>
  withTempDir(async (folder) => {
    await reportItems(folder, await generate(folder, SEED, OF_EACH_LAYOUT));
    await reportTime('invoices and statements', folder);
    if (process.env.BENCH_PDFS) await reportTime('PDFs of BENCH_PDFS', process.env.BENCH_PDFS);
  });
