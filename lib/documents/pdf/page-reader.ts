import type { PDFDocumentProxy, PDFPageProxy } from 'pdfjs-dist';
import { type Box, characterCount, holdsCentreOf, type Page } from './layout/page.js';
import { withAnnotations } from './sources/annotations.js';
import type { NativeText } from './sources/native-text.js';
import { blankPage, portablePage } from './sources/portable-page.js';
import { isSuspect, unreadableCount } from './text-quality.js';

export interface ReadPage extends Page {
  engine: 'pdf-inspector' | 'pdfjs' | 'tesseract';
  /** Absent when the engine that ran does not report them. */
  pictures?: Box[];
}

/** Gets each page's own text from the native reader, or from pdf.js where that is missing or in doubt. */
export class PageReader {
  constructor(
    private readonly pdf: PDFDocumentProxy,
    private readonly native: NativeText | undefined,
  ) {}

  /** Pages must be asked for in order. */
  async read(number: number): Promise<ReadPage> {
    const source = await this.pdf.getPage(number);
    const blank = blankPage(source);
    const found = await this.native?.read(blank);
    if (!found) return this.finish({ ...(await portablePage(source)), engine: 'pdfjs' }, source);
    const page = await this.finish(
      { ...blank, runs: found.runs, pictures: found.pictures, engine: 'pdf-inspector' },
      source,
    );
    return found.measured && !isSuspect(found.runs) ? page : this.secondOpinion(page);
  }

  /** pdf.js's reading, unless it is plainly worse: it ignores the replacement text that Indic scripts rely on. */
  async secondOpinion(page: ReadPage): Promise<ReadPage> {
    const source = await this.pdf.getPage(page.number);
    const other = await this.finish({ ...page, ...(await portablePage(source)), engine: 'pdfjs' }, source);
    const isWorse =
      unreadableCount(other.runs) > unreadableCount(page.runs) &&
      characterCount(page.runs) > 0.8 * characterCount(other.runs) &&
      hasIndicScript(page);
    return isWorse || other.runs.length === 0 ? { ...page, rules: other.rules } : other;
  }

  private async finish(page: ReadPage, source: PDFPageProxy): Promise<ReadPage> {
    const sheet = { left: 0, top: 0, right: page.width, bottom: page.height };
    const runs = page.runs.filter((run) => run.size > 0 && holdsCentreOf(sheet, run));
    return { ...page, ...(await withAnnotations({ ...page, runs }, source)) };
  }
}

const hasIndicScript = (page: Page): boolean =>
  page.runs.some((run) => /[\u0900-\u0fff\u1000-\u109f\u1780-\u17ff]/.test(run.text));
