import { ServiceError } from '../../../errors.js';
import { DOCUMENT_LIMITS } from '../../../limits.js';
import { mustFitOcrLimit, PageNotes } from '../../ocr/page-notes.js';
import { Recogniser } from '../../ocr/recogniser.js';
import type { BlockResult, ReadContext } from '../../types.js';
import { layOutPages } from './layout/lay-out.js';
import { type Need, PageOcr } from './page-ocr.js';
import { PdfFile } from './pdf-file.js';
import { addPictureBytes } from './picture-bytes.js';
import type { ReadPage } from './sources/source.js';

/** Reading a page's own text is the first step of its progress; OCR, if any, and layout are the others. */
const STEPS = 3;

async function readPages(context: ReadContext, pdf: PdfFile, notes: PageNotes): Promise<ReadPage[]> {
  const count = pdf.pageCount;
  const { ocr: mode, language } = context.options;
  const recogniser = new Recogniser({ language, nativeReaders: context.nativeReaders });
  const ocr = new PageOcr(pdf, recogniser, notes);
  const pages: ReadPage[] = [];
  const needs = new Map<number, Need>();
  let damaged = 0;
  const giveUp = (page: ReadPage, cause: unknown): ReadPage => {
    if (++damaged === count)
      throw new ServiceError('document_unreadable', 'The PDF is damaged: none of its pages can be read.', { cause });
    notes.add('damaged', page.number);
    return page;
  };
  try {
    for (let number = 1; number <= count; number++) {
      try {
        const page = await pdf.read(number);
        const need = mode === 'force' ? 'forced' : await ocr.needOf(page);
        if (need && mode !== 'off') needs.set(number, need);
        pages.push(need && mode === 'off' ? ocr.skip(page, need) : page);
      } catch (cause) {
        pages.push(giveUp({ number, width: 1, height: 1, runs: [], engine: 'pdfjs' }, cause));
      }
      context.progress(number, STEPS * count);
    }
    mustFitOcrLimit(needs.size);
    if (mode !== 'off')
      for (const number of await ocr.withTextInPictures(
        pages.filter((page) => !needs.has(page.number)),
        () => context.progress(count, STEPS * count),
      ))
        needs.set(number, 'pictures');
    let done = 0;
    await recogniser.eachPage([...needs], async ([number, need]) => {
      pages[number - 1] = await ocr.read(pages[number - 1]!, need);
      context.progress(count + Math.floor((count * ++done) / needs.size), STEPS * count);
    });
    return pages;
  } finally {
    await recogniser.close();
  }
}

async function convert(context: ReadContext, pdf: PdfFile): Promise<BlockResult> {
  const count = pdf.pageCount;
  if (count > DOCUMENT_LIMITS.pages) {
    throw new ServiceError('limit_exceeded', `The PDF has ${count} pages; the limit is ${DOCUMENT_LIMITS.pages}.`);
  }
  if (context.options.ocr === 'force') mustFitOcrLimit(count);
  const notes = new PageNotes();
  const pages = await readPages(context, pdf, notes);
  const { bookmarks, attachments, isDynamicForm, metadata } = await pdf.outline();
  const { blocks, warnings: doubts } = layOutPages(pages, {
    ...context.options,
    bookmarks,
    onPage: ({ number }) => context.progress(2 * count + number, STEPS * count),
  });
  if (context.options.pictures === 'link') await addPictureBytes(blocks, (box) => pdf.drawPart(box));
  const warnings = [...notes.warnings(), ...doubts];
  if (isDynamicForm) warnings.push('This is a dynamic XFA form; its fields were not read.');
  if (attachments.length > 0) warnings.push(`Files attached to the PDF were not read: ${attachments.join(', ')}.`);
  const reader = [...new Set(pages.map((page) => page.engine))].sort().join('+');
  return { blocks, warnings, reader, metadata: { ...metadata, pages: count } };
}

export async function readPdf(context: ReadContext): Promise<BlockResult> {
  const pdf = await PdfFile.open(context);
  try {
    return await convert(context, pdf);
  } finally {
    await pdf.close();
  }
}
