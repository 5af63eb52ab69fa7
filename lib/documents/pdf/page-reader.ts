import type { PDFDocumentProxy } from 'pdfjs-dist';
import { RIGHT_TO_LEFT } from './layout/bidi.js';
import { type Box, holdsCentreOf, type Page, type Run } from './layout/page.js';
import { ANNOTATION_FONT, withAnnotations } from './sources/annotations.js';
import type { NativeText } from './sources/native-text.js';
import { blankPage, portablePage } from './sources/portable-page.js';
import { withSymbolsDecoded } from './sources/symbols.js';
import { isSuspect } from './text-quality.js';

export interface ReadPage extends Page {
  engine: 'pdf-inspector' | 'pdfjs' | 'tesseract';
  /** Absent when the engine that ran does not report them. */
  pictures?: Box[];
  /** Nothing at all is drawn on it. */
  blank?: boolean;
}

/** Their glyphs are reordered and fused, and only the replacement text, which pdf.js ignores, spells them right. */
const INDIC = /[\u0900-\u0dff\u1000-\u109f\u1780-\u17ff]/;

function shown(page: Page, runs: readonly Run[]): Run[] {
  const sheet = { left: 0, top: 0, right: page.width, bottom: page.height };
  return withSymbolsDecoded(runs.filter((run) => run.size > 0 && holdsCentreOf(sheet, run)));
}

/** Gets each page's own text from the native reader, or from pdf.js where that is missing or in doubt. */
export class PageReader {
  constructor(
    private readonly pdf: PDFDocumentProxy,
    private readonly native: NativeText | undefined,
    private readonly hasForm: boolean,
  ) {}

  /** Pages must be asked for in order. */
  async read(number: number): Promise<ReadPage> {
    const source = await this.pdf.getPage(number);
    const blank = blankPage(source);
    const found = await this.native?.read(blank);
    const page: ReadPage = {
      ...blank,
      runs: shown(blank, found?.runs ?? []),
      pictures: found?.pictures,
      engine: 'pdf-inspector',
    };
    return found?.measured && !isSuspect(page.runs)
      ? withAnnotations(page, source, this.hasForm)
      : this.readPortably(page);
  }

  /** Replaces the native reader's text with that of pdf.js, which also sees the page's rules. */
  async readPortably(page: ReadPage): Promise<ReadPage> {
    const source = await this.pdf.getPage(page.number);
    const portable = await portablePage(source);
    const native = page.runs.filter((run) => run.font !== ANNOTATION_FONT && !RIGHT_TO_LEFT.test(run.text));
    const kept = portable.runs.length === 0 ? native : native.filter((run) => INDIC.test(run.text));
    const runs = shown(page, portable.runs).filter((run) => !kept.some((better) => holdsCentreOf(better, run)));
    return withAnnotations({ ...page, ...portable, runs: [...runs, ...kept], engine: 'pdfjs' }, source, this.hasForm);
  }
}
