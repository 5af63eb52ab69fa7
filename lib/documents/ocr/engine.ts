import { copyFile, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { createWorker, type Line, OEM, PSM, type Worker } from 'tesseract.js';
import type { Bitmap } from './bitmap.js';
import type { Language } from './languages.js';

/** What to look for: columns of text, words anywhere, or rows right across, which alone finds a table's lone ticks. */
const LAYOUTS = { page: PSM.AUTO, sparse: PSM.SPARSE_TEXT, rows: PSM.SINGLE_BLOCK };
export type Layout = keyof typeof LAYOUTS;

async function start(languages: readonly Language[]): Promise<Worker> {
  // Tesseract takes all its models from one folder, and each package has its own.
  const langPath = await mkdtemp(join(tmpdir(), 'ocr-models-'));
  try {
    for (const { path } of languages) await copyFile(path, join(langPath, basename(path)));
    // A model that fails to load is reported only to `errorHandler`.
    return await new Promise((resolve, errorHandler) => {
      const codes = languages.map(({ code }) => code);
      createWorker(codes, OEM.LSTM_ONLY, { langPath, cacheMethod: 'none', errorHandler }).then(resolve, errorHandler);
    });
  } finally {
    await rm(langPath, { recursive: true, force: true });
  }
}

/** Tesseract, started on first use. It holds over 100 MB, so `close` it when the document is done. */
export class OcrEngine {
  private worker: Promise<Worker> | undefined;

  constructor(private readonly languages: readonly Language[]) {}

  async lines({ data, width, height }: Bitmap, layout: Layout): Promise<Line[]> {
    const worker = await (this.worker ??= start(this.languages));
    await worker.setParameters({
      tessedit_pageseg_mode: LAYOUTS[layout],
      debug_file: '/dev/null',
      user_defined_dpi: '300',
      textord_tabfind_vertical_text: '0',
    });
    const greymap = Buffer.concat([Buffer.from(`P5 ${width} ${height} 255\n`), data]);
    const { blocks } = (await worker.recognize(greymap, {}, { text: false, blocks: true })).data;
    return (blocks ?? []).flatMap((block) => block.paragraphs).flatMap((paragraph) => paragraph.lines);
  }

  async close(): Promise<void> {
    await (await this.worker?.catch(() => undefined))?.terminate();
  }
}
