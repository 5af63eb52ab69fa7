import { Readable } from 'node:stream';
import { installedOcrLanguages } from '../../documents/ocr/languages.js';
import type { ConvertOptions } from '../../documents/types.js';
import { messageOf } from '../../errors.js';
import { createMediaSplitter } from '../../media/splitter.js';
import type { Context } from '../../operations/context.js';
import { whyNoBuiltinSpeech } from '../../speech/model-files.js';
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
  const found = `read a drawn page with ${engine}; languages: ${installedOcrLanguages().join(', ')}`;
  if (engine === 'pp-ocr' || !ctx.config.documents.nativeReaders || ctx.config.documents.language) return found;
  throw new Caution(`${found}. ONNX Runtime does not load, and without it photos are read much worse`);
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

async function trySpeech(ctx: Context): Promise<string> {
  const lack = whyNoBuiltinSpeech();
  if (lack) throw new Caution(`only a provider can transcribe; for the built-in transcriber, ${lack}`);
  await withSample(ctx, sampleRecording(), (path, workDir) =>
    ctx.providers.transcribe({ input: { path }, workDir, signal: ctx.signal }),
  ).catch((error: unknown) => {
    throw new Caution(`the built-in transcriber failed: ${messageOf(error)}`);
  });
  return 'the built-in transcriber runs; it knows English';
}

function advice(problem: string): string {
  if (problem.includes('mkdtemp')) return 'Set TMPDIR to a folder that this user can write to.';
  if (/language(?!s:)/.test(problem)) return 'Install that language, or change OCR_LANGUAGE.';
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
    {
      name: 'Speech',
      run: () => trySpeech(ctx),
      advice: () => 'Mend that, or name a transcriber in PROVIDERS_CONFIG.',
    },
  ];
}
