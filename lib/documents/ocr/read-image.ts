import { dirname } from 'node:path';
import sharp from 'sharp';
import { createWorker, OEM } from 'tesseract.js';
import type { ReadContext, ReadResult } from '../types.js';
import { resolveLanguages } from './languages.js';

export async function readImage(context: ReadContext): Promise<ReadResult> {
  const [language] = resolveLanguages(context.options.language);
  const picture = await sharp(context.path).autoOrient().png().toBuffer();
  const langPath = language && dirname(language.path);
  const worker = await createWorker(language?.code, OEM.LSTM_ONLY, { langPath, cacheMethod: 'none' });
  try {
    return { text: (await worker.recognize(picture)).data.text };
  } finally {
    await worker.terminate();
  }
}
