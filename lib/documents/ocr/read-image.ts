import { hasCode, ServiceError } from '../../errors.js';
import { layOutPages } from '../formats/pdf/layout/lay-out.js';
import { prevailing } from '../formats/pdf/layout/statistics.js';
import type { BlockResult, ReadContext } from '../types.js';
import { framesOf } from './frames.js';
import { mustFitOcrLimit, PageNotes } from './page-notes.js';
import { Recogniser } from './recogniser.js';
import { type OcrPage, pageOf } from './recognition.js';

/** Layout analysis thinks in points, in which body text is about this size. */
const BODY_POINTS = 10;

/** The decoders' own messages can hold the file's path. */
function undecodable(cause: unknown): never {
  if (hasCode(cause, 'limit_exceeded')) throw cause;
  throw new ServiceError('document_unreadable', 'The picture is damaged or cut short and cannot be decoded.', {
    cause,
  });
}

export async function readImage(context: ReadContext): Promise<BlockResult> {
  const { language, ocr } = context.options;
  const recogniser = new Recogniser({ language, nativeReaders: context.nativeReaders });
  const frames = await framesOf(context.path).catch(undecodable);
  const numbers = Array.from({ length: frames.count }, (_, index) => index + 1);
  const notes = new PageNotes();
  if (ocr === 'off') for (const number of numbers) notes.add('skipped', number);
  else mustFitOcrLimit(frames.count);

  let done = 0;
  const readFrame = async (number: number): Promise<OcrPage> => {
    const bitmap = await frames.bitmap(number - 1).catch(undecodable);
    const found = await recogniser.read(bitmap);
    if (!notes.addDoubts(found, number) && found.runs.length === 0) notes.add('empty', number);
    context.progress(++done, frames.count);
    const points = BODY_POINTS / (prevailing(found.runs, (run) => run.size) ?? BODY_POINTS);
    return { ...pageOf(found, bitmap, points), number };
  };
  const pages = await recogniser.eachPage(ocr === 'off' ? [] : numbers, readFrame).finally(() => recogniser.close());
  const reader = [...new Set(pages.map((page) => page.engine))].sort().join('+') || undefined;
  const { blocks, warnings } = layOutPages(pages, context.options);
  return { blocks, warnings: [...notes.warnings(), ...warnings], reader, metadata: { pages: frames.count } };
}
