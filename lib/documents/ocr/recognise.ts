import { ignore } from '../../async/deadline.js';
import type { Bitmap } from './bitmap.js';
import { LATIN_LANGUAGES } from './guess-language.js';
import { resolveLanguages } from './languages.js';
import { loadModels } from './paddle/models.js';
import { readWithPaddle } from './paddle/read-page.js';
import { nothingRead, type OcrSettings, type Recognition } from './recognition.js';
import type { Tesseract } from './tesseract/engine.js';
import { readWithTesseract } from './tesseract/read-page.js';

/** In pixels. Nothing lower or narrower holds a letter. */
const SMALLEST_SIDE = 8;

/** Reads a picture into positioned text, in this process: with PP-OCR where it runs and knows the language. */
export async function recognise(tesseract: Tesseract, picture: Bitmap, settings: OcrSettings): Promise<Recognition> {
  const named = settings.language?.trim() ? resolveLanguages(settings.language) : undefined;
  const suitsPaddle = settings.nativeReaders && (named ?? []).every(({ code }) => LATIN_LANGUAGES.includes(code));
  const models = suitsPaddle ? await loadModels().catch(ignore) : undefined;
  if (Math.min(picture.width, picture.height) < SMALLEST_SIDE) return nothingRead(models ? 'pp-ocr' : 'tesseract');
  return models ? readWithPaddle(models, tesseract, picture, named) : readWithTesseract(tesseract, picture, named);
}
