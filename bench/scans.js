// OCR: its CPU time against Tesseract alone, and how a lone scan spreads over the workers.
import { readFileSync } from 'node:fs';
import { readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import sharp from 'sharp';
import { createDocumentConverter } from '#lib/documents/converter.js';
import { framesOf } from '#lib/documents/ocr/frames.js';
import { resolveLanguages } from '#lib/documents/ocr/languages.js';
import { recognise } from '#lib/documents/ocr/recognise.js';
import { Tesseract } from '#lib/documents/ocr/tesseract/engine.js';
import { drawText } from '../tests/documents/ocr/draw-text.js';
import { buildPdf } from '../tests/documents/pdf/build-pdf.js';
import { childrenOf, medians, memoryMb, report, seconds, withTempDir } from './measure.js';

const PAGES = Number(process.env.BENCH_SCAN_PAGES ?? 20);
const ROUNDS = Number(process.env.BENCH_SCAN_ROUNDS ?? 3);
const LINES = 44;

/** The licence is real English prose, with names and numbers, and is always at hand. */
const PROSE = readFileSync(new URL('../LICENSE', import.meta.url), 'utf8')
  .replace(/\s+/g, ' ')
  .match(/\S.{0,84}(?= |$)/g);

/** A full letter-size page at 300 dots an inch, a little soft and askew, and different for each `seed`. */
export async function scannedPage(seed) {
  const lines = Array.from({ length: LINES }, (_, line) => PROSE[(seed * 7 + line) % PROSE.length]);
  const page = await sharp(drawText(lines, { size: 42, width: 2250 }))
    .rotate(0.4, { background: 'white' })
    .extend({ left: 150, right: 130, top: 130, bottom: 130, background: 'white' })
    .toBuffer();
  return sharp(page).removeAlpha().blur(0.8).jpeg({ quality: 75 }).toBuffer({ resolveWithObject: true });
}

async function cpuSeconds(work) {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

async function againstTesseract(dir) {
  const path = join(dir, 'page.jpg');
  await writeFile(path, (await scannedPage(0)).data);
  const bitmap = await (await framesOf(path)).bitmap(0);
  const tesseract = new Tesseract();
  const ways = [
    () => recognise(tesseract, bitmap, { nativeReaders: true }),
    () => recognise(tesseract, bitmap, { nativeReaders: false, language: 'eng' }),
    () => tesseract.lines(bitmap, 'page', resolveLanguages('eng')),
  ].map((way) => () => cpuSeconds(way));
  for (const warmUp of ways) await warmUp();
  const [ours, alone, bare] = await medians(ROUNDS, ...ways).finally(() => tesseract.close());
  const against = (other) => `${ours.toFixed(2)} CPU s against ${other.toFixed(2)}`;
  report('OCR of an English page, against Tesseract alone', against(alone), ours / alone, 'x', '<= 1.1');
  report('The same, against one bare call of Tesseract', against(bare), ours / bare, 'x');
}

async function overWorkers(dir) {
  const pages = [];
  for (let seed = 0; seed < PAGES; seed++) pages.push({ jpeg: await scannedPage(seed) });
  const path = join(dir, 'scan.pdf');
  await writeFile(path, buildPdf(pages));
  let peakMb = 0;
  const timeOn = async (workers) => {
    const converter = createDocumentConverter({ workers });
    try {
      const time = await seconds(() => converter.convert({ path }));
      for (const pid of await childrenOf(process.pid)) peakMb = Math.max(peakMb, await memoryMb(pid, 'VmHWM'));
      return time;
    } finally {
      await converter.close();
    }
  };
  const [one, two] = await medians(
    ROUNDS,
    () => timeOn(1),
    () => timeOn(2),
  );
  const figures = `${two.toFixed(1)} s against ${one.toFixed(1)} s`;
  report(`A scan of ${PAGES} pages on two workers, against one`, figures, one / two, 'x', '>= 1.6');
  report("An OCR worker's peak memory", '', peakMb, ' MB', '< 1024');
}

const wordsOf = (text) => text.toLowerCase().match(/[\p{L}\d]+/gu) ?? [];

/** `folder` holds pictures, each beside a `.txt` file of the same name with its true text. */
async function wordsFound(folder) {
  const converter = createDocumentConverter();
  const names = (await readdir(folder)).filter((name) => /\.(png|jpe?g|tiff?|webp)$/i.test(name));
  let [found, total] = [0, 0];
  for (const name of names) {
    const read = wordsOf((await converter.convert({ path: join(folder, name) })).text);
    for (const word of wordsOf(await readFile(join(folder, name.replace(/\w+$/, 'txt')), 'utf8'))) {
      total++;
      if (read.includes(word)) found += read.splice(read.indexOf(word), 1).length;
    }
  }
  await converter.close();
  report(`Words found in ${names.length} pictures`, `${found} of ${total}`, (100 * found) / total, '%', '>= 95');
}

export default async () => {
  await withTempDir(async (dir) => {
    await againstTesseract(dir);
    await overWorkers(dir);
  });
  if (process.env.BENCH_SCANS) await wordsFound(process.env.BENCH_SCANS);
};
