import { hasCode, ServiceError } from '../../errors.js';
import { layOut } from '../formats/pdf/layout/lay-out.js';
import type { Page } from '../formats/pdf/layout/page.js';
import type { ReadContext, ReadResult } from '../types.js';
import { OcrEngine } from './engine.js';
import { framesOf } from './frames.js';
import { resolveLanguages } from './languages.js';
import { DOUBTFUL, mustFitOcrLimit, PageNotes } from './page-notes.js';
import { recognise } from './recognise.js';

/** The decoders' own messages can hold the file's path. */
function undecodable(cause: unknown): never {
  if (hasCode(cause, 'limit_exceeded')) throw cause;
  throw new ServiceError('document_unreadable', 'The picture is damaged or cut short and cannot be decoded.', {
    cause,
  });
}

export async function readImage(context: ReadContext): Promise<ReadResult> {
  const { language, ocr, pageMarkers } = context.options;
  const engine = new OcrEngine(resolveLanguages(language));
  const frames = await framesOf(context.path).catch(undecodable);
  if (ocr !== 'off') mustFitOcrLimit(frames.count);

  const notes = new PageNotes();
  const pages: Page[] = [];
  try {
    for (let number = 1; number <= frames.count; number++) {
      if (ocr === 'off') notes.add('skipped', number);
      else {
        const page = await recognise(engine, await frames.bitmap(number - 1).catch(undecodable));
        if (page.certainty < DOUBTFUL) notes.add('doubtful', number);
        else if (page.runs.length === 0) notes.add('empty', number);
        pages.push({ ...page, number });
      }
      context.progress(number, frames.count);
    }
  } finally {
    await engine.close();
  }
  return { text: layOut(pages, { pageMarkers }), warnings: notes.warnings() };
}
