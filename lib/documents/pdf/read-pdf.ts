import { readFile } from 'node:fs/promises';
import type { PDFDocumentProxy } from 'pdfjs-dist';
import { ServiceError } from '../../errors.js';
import { DOCUMENT_LIMITS } from '../../limits.js';
import { resolveLanguages } from '../ocr/languages.js';
import { mustFitOcrLimit, PageNotes } from '../ocr/page-notes.js';
import type { ReadContext, ReadResult } from '../types.js';
import { layOut } from './layout/lay-out.js';
import { type Need, PageOcr } from './page-ocr.js';
import { PageReader, type ReadPage } from './page-reader.js';
import { bookmarksOf } from './sources/annotations.js';
import { NativeText } from './sources/native-text.js';
import { openPdf } from './sources/open-pdf.js';
import { PagePictures } from './sources/page-pictures.js';

/** Reading a page's own text is the first step of its progress; OCR, if any, and layout are the others. */
const STEPS = 3;

async function readPages(
  context: ReadContext,
  reader: PageReader,
  count: number,
  notes: PageNotes,
): Promise<ReadPage[]> {
  const { ocr: mode, language, password } = context.options;
  const ocr = new PageOcr(new PagePictures(context.path, password), resolveLanguages(language), notes);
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
        const page = await reader.read(number);
        const need = mode === 'force' ? 'forced' : await ocr.needOf(page);
        if (need && mode !== 'off') needs.set(number, need);
        pages.push(need && mode === 'off' ? ocr.skip(page, need) : page);
      } catch (cause) {
        pages.push(giveUp({ number, width: 1, height: 1, runs: [], engine: 'pdfjs' }, cause));
      }
      context.progress(number, STEPS * count);
    }
    mustFitOcrLimit(needs.size);
    for (const [index, page] of pages.entries()) {
      const need = needs.get(page.number);
      if (need) pages[index] = await ocr.read(page, need);
      context.progress(count + page.number, STEPS * count);
    }
    return pages;
  } finally {
    await ocr.close();
  }
}

async function convert(context: ReadContext, pdf: PDFDocumentProxy): Promise<ReadResult> {
  const count = pdf.numPages;
  if (count > DOCUMENT_LIMITS.pages) {
    throw new ServiceError('limit_exceeded', `The PDF has ${count} pages; the limit is ${DOCUMENT_LIMITS.pages}.`);
  }
  if (context.options.ocr === 'force') mustFitOcrLimit(count);
  const native = context.nativeReaders ? await NativeText.open(context.path, count) : undefined;
  const info = (await pdf.getMetadata()).info as { IsAcroFormPresent?: boolean; IsXFAPresent?: boolean };
  const reader = new PageReader(pdf, native, info.IsAcroFormPresent === true);
  const notes = new PageNotes();
  const pages = await readPages(context, reader, count, notes);
  const text = await layOut(pages, {
    pageMarkers: context.options.pageMarkers,
    bookmarks: await bookmarksOf(pdf),
    withRules: async ({ number }) => (pages[number - 1] = await reader.readPortably(pages[number - 1] as ReadPage)),
    onPage: ({ number }) => context.progress(2 * count + number, STEPS * count),
  });
  const warnings = notes.warnings();
  if (info.IsXFAPresent && !info.IsAcroFormPresent)
    warnings.push('This is a dynamic XFA form; its fields were not read.');
  const attached = Object.keys(((await pdf.getAttachments().catch(() => undefined)) as object | undefined) ?? {});
  if (attached.length > 0) warnings.push(`Files attached to the PDF were not read: ${attached.join(', ')}.`);
  return { text, warnings, reader: [...new Set(pages.map((page) => page.engine))].sort().join('+') };
}

export async function readPdf(context: ReadContext): Promise<ReadResult> {
  const pdf = await openPdf(await readFile(context.path), context.options.password, 'text');
  try {
    return await convert(context, pdf);
  } finally {
    await pdf.destroy();
  }
}
