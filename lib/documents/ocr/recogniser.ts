import { createHash, randomUUID } from 'node:crypto';
import { rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { settleAll } from '../../async/in-parallel.js';
import { lazy } from '../../async/lazy.js';
import { Scheduler } from '../../async/scheduler.js';
import { poolHelpers } from '../isolation/hand-out.js';
import type { Bitmap } from './bitmap.js';
import { resolveLanguages } from './languages.js';
import type { OcrSettings, Recognition } from './recognition.js';

/** A picture for an OCR worker. Its pixels go through a file, so that they never pass through the service. */
export interface OcrPiece extends Omit<Bitmap, 'data'> {
  path: string;
  settings: OcrSettings;
}

/** Has one document's pictures read: by the pool's OCR workers, or in this process when there is no pool. */
export class Recogniser {
  private readonly helpers = poolHelpers();
  private readonly tesseract = lazy(async () => new (await import('./tesseract/engine.js')).Tesseract());

  constructor(private readonly settings: OcrSettings) {
    // A wrong language is refused even if no page turns out to need OCR.
    if (settings.language) resolveLanguages(settings.language);
  }

  /** Has as many pages under way as keeps every worker busy. After a failure no further page is begun. */
  async eachPage<Page, Result>(pages: readonly Page[], read: (page: Page) => Promise<Result>): Promise<Result[]> {
    // One more than there are workers is drawn and ready for whichever is first to finish.
    const underWay = new Scheduler({ places: this.helpers ? this.helpers.size + 1 : 1 });
    let failure: { error: unknown } | undefined;
    const readUnlessFailed = async (page: Page): Promise<Result> => {
      if (failure) throw failure.error;
      try {
        return await read(page);
      } catch (error) {
        failure ??= { error };
        throw error;
      }
    };
    return settleAll(pages.map((page) => underWay.run({}, () => readUnlessFailed(page))));
  }

  async read(bitmap: Bitmap): Promise<Recognition> {
    const { helpers, settings } = this;
    if (!helpers) return (await import('./recognise.js')).recognise(await this.tesseract(), bitmap, settings);
    const { data, width, height } = bitmap;
    const digest = createHash('sha256')
      .update(JSON.stringify([width, settings]))
      .update(data)
      .digest('hex');
    const path = join(tmpdir(), `page-${randomUUID()}`);
    try {
      await writeFile(path, data);
      return await helpers.run<Recognition>({ path, width, height, settings } satisfies OcrPiece, digest);
    } finally {
      await rm(path, { force: true });
    }
  }

  async close(): Promise<void> {
    await (await this.tesseract.peek())?.close();
  }
}
