import { Readable } from 'node:stream';
import { installedOcrLanguages } from '../../documents/ocr/languages.js';
import type { ConvertOptions } from '../../documents/types.js';
import { createMediaSplitter } from '../../media/splitter.js';
import type { Context } from '../../operations/context.js';
import { Caution, type Check } from './check.js';
import { samplePdf, sampleRecording } from './samples.js';

const NATIVE_PACKAGES = ['@embedpdf/pdfium', '@firecrawl/anydoc'];
/** Every OCR language knows the digits. */
const NUMBER = '24680';

function withSample<T>(ctx: Context, bytes: Buffer, use: (path: string, folder: string) => Promise<T>): Promise<T> {
  return ctx.tempDisk.use(async (scratch) =>
    use((await scratch.save(Readable.from([bytes]))).path, await scratch.folder()),
  );
}

async function readSample(ctx: Context, options: ConvertOptions): Promise<string> {
  const { text, reader, warnings } = await withSample(ctx, samplePdf([`The number is ${NUMBER}`]), (path) =>
    ctx.converter.convert({ path }, options, { signal: ctx.signal }),
  );
  if (text.includes(NUMBER)) return reader;
  throw new Error(`A test page was misread. ${warnings.join(' ')}`.trim());
}

async function tryOcr(ctx: Context): Promise<string> {
  const reader = await readSample(ctx, { ocr: 'force' });
  // When OCR cannot run, the PDF reader may fall back on the page's own text.
  const engine = /pp-ocr|tesseract/.exec(reader)?.[0];
  if (!engine) throw new Error('A test page could not be drawn or recognised');
  return `read a drawn page with ${engine}; languages: ${installedOcrLanguages().join(', ')}`;
}

async function tryNativeReaders({ config }: Context): Promise<string> {
  if (!config.documents.nativeReaders) return 'switched off by NATIVE_READERS';
  const loads = await Promise.allSettled(NATIVE_PACKAGES.map((name) => import(name)));
  const missing = NATIVE_PACKAGES.filter((_, index) => loads[index]!.status === 'rejected');
  if (missing.length === 0) return `${NATIVE_PACKAGES.join(' and ')} load`;
  throw new Caution(`${missing.join(' and ')} will not load, so the portable readers do all the work`);
}

async function tryFfmpeg(ctx: Context): Promise<string> {
  let isOutdated = false;
  const splitter = createMediaSplitter({ ffmpegPath: ctx.config.ffmpegPath, warn: () => (isOutdated = true) });
  const { version, source } = await splitter.describe();
  const found = `version ${version}, from ${source}`;
  await withSample(ctx, sampleRecording(), (path, workDir) =>
    splitter.split({ input: { path }, workDir, profile: 'speech', signal: ctx.signal, async onChunk() {} }),
  );
  if (isOutdated) throw new Caution(`${found}, works but dates from 2018`);
  return `${found}: encoded an MP3`;
}

function advice(problem: string): string {
  if (problem.includes('mkdtemp')) return 'Set TMPDIR to a folder that this user can write to.';
  if (problem.includes('language')) return 'Install that language, or change OCR_LANGUAGE.';
  return 'Run "npm install --include=optional" on this machine: some packages are built for one platform.';
}

export function toolChecks(ctx: Context): Check[] {
  return [
    {
      name: 'Documents',
      run: async () => `read a PDF with ${await readSample(ctx, { ocr: 'off', language: 'eng' })}`,
      advice,
    },
    { name: 'Native readers', run: () => tryNativeReaders(ctx), advice },
    { name: 'OCR', run: () => tryOcr(ctx), advice },
    {
      name: 'ffmpeg',
      run: () => tryFfmpeg(ctx),
      advice: () =>
        'Install a current ffmpeg with libmp3lame (apt, brew or winget install ffmpeg), or set FFMPEG_PATH.',
    },
  ];
}
