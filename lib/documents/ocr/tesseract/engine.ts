import { copyFile, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import type { Line, PSM, Worker } from 'tesseract.js';
import { ignore } from '../../../async/deadline.js';
import { lazy } from '../../../async/lazy.js';
import type { Bitmap } from '../bitmap.js';
import type { Language } from '../languages.js';

/**
 * What to look for: columns of text, words anywhere, rows right across, which alone finds a table's lone ticks, or one
 * line. The values are Tesseract's page segmentation modes.
 */
const LAYOUTS = { page: '3', sparse: '11', rows: '6', line: '7' };
export type Layout = keyof typeof LAYOUTS;
const LSTM_ONLY = 1;

/** Tesseract, started on first use. It holds over 100 MB and a thread, so `close` it when done. */
export class Tesseract {
  /** Tesseract takes all its models from one folder, and each package has its own. */
  private readonly folder = lazy(() => mkdtemp(join(tmpdir(), 'ocr-models-')));
  private worker: Worker | undefined;
  private loaded = '';

  async lines({ data, width, height }: Bitmap, layout: Layout, languages: readonly Language[]): Promise<Line[]> {
    const worker = await this.workerFor(languages);
    await worker.setParameters({
      tessedit_pageseg_mode: LAYOUTS[layout] as PSM,
      debug_file: '/dev/null',
      user_defined_dpi: '300',
      textord_tabfind_vertical_text: '0',
      // A line comes to us dark on light already, and trying it the other way doubles the time.
      tessedit_do_invert: layout === 'line' ? '0' : '1',
    });
    const greymap = Buffer.concat([Buffer.from(`P5 ${width} ${height} 255\n`), data]);
    const { blocks } = (await worker.recognize(greymap, {}, { text: false, blocks: true })).data;
    return (blocks ?? []).flatMap((block) => block.paragraphs).flatMap((paragraph) => paragraph.lines);
  }

  async close(): Promise<void> {
    await this.worker?.terminate();
    const folder = await this.folder.peek()?.catch(ignore);
    if (folder) await rm(folder, { recursive: true, force: true });
  }

  private async workerFor(languages: readonly Language[]): Promise<Worker> {
    const codes = languages.map(({ code }) => code).join('+');
    if (this.worker && codes === this.loaded) return this.worker;
    const langPath = await this.folder();
    for (const { path } of languages) await copyFile(path, join(langPath, basename(path)));
    this.loaded = '';
    if (this.worker) await this.worker.reinitialize(codes);
    else {
      const { createWorker } = await import('tesseract.js');
      // A model that fails to load is reported only to `errorHandler`.
      this.worker = await new Promise<Worker>((resolve, errorHandler) => {
        createWorker(codes, LSTM_ONLY, { langPath, cacheMethod: 'none', errorHandler }).then(resolve, errorHandler);
      });
    }
    this.loaded = codes;
    return this.worker;
  }
}
