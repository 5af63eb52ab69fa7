import { type Lazy, lazy } from '../../../async/lazy.js';
import type { PageBox } from '../../model/index.js';
import type { Bitmap } from '../../ocr/bitmap.js';
import type { ReadContext } from '../../types.js';
import { RIGHT_TO_LEFT } from './layout/bidi.js';
import { holdsCentreOf, type Run } from './layout/page.js';
import type { Pixels } from './picture-bytes.js';
import type { PdfiumDocument } from './sources/pdfium/document.js';
import type { PdfJsDocument } from './sources/pdfjs/document.js';
import type { Outline, ReadPage } from './sources/source.js';
import { withSymbolsDecoded } from './sources/symbols.js';

/** Their glyphs are reordered and fused, and only the replacement text, which pdf.js ignores, spells them right. */
const INDIC = /[\u0900-\u0dff\u1000-\u109f\u1780-\u17ff]/;

function shown(page: ReadPage): ReadPage {
  const sheet = { left: 0, top: 0, right: page.width, bottom: page.height };
  return { ...page, runs: withSymbolsDecoded(page.runs.filter((run) => holdsCentreOf(sheet, run))) };
}

/** The page as pdf.js read it, but for the text that only PDFium could read. */
function bestOf(page: ReadPage, doubted: readonly Run[]): ReadPage {
  const kept = doubted.filter(({ text }) => (page.runs.length === 0 ? !RIGHT_TO_LEFT.test(text) : INDIC.test(text)));
  const others = page.runs.filter((run) => !kept.some((better) => holdsCentreOf(better, run)));
  return { ...page, runs: [...others, ...kept] };
}

/** An open PDF. PDFium does the work; pdf.js is only loaded for what PDFium fails at or is in doubt about. */
export class PdfFile {
  private constructor(
    readonly pageCount: number,
    private readonly fast: PdfiumDocument | undefined,
    private readonly portable: Lazy<PdfJsDocument>,
  ) {}

  static async open({ path, options: { password }, nativeReaders }: ReadContext): Promise<PdfFile> {
    const portable = lazy(async () => (await import('./sources/pdfjs/document.js')).PdfJsDocument.open(path, password));
    const pdfium = nativeReaders ? await import('./sources/pdfium/document.js').catch(() => undefined) : undefined;
    const fast = await pdfium?.PdfiumDocument.open(path, password);
    return new PdfFile((fast ?? (await portable())).pageCount, fast, portable);
  }

  /** Pages count from 1. */
  async read(number: number): Promise<ReadPage> {
    const found = this.fast?.read(number);
    if (found && !found.isDoubtful) {
      const page = shown(found.page);
      if (!page.runs.some(({ text }) => text.includes('\ufffd')))
        return found.isAnnotated ? (await this.portable()).annotate(page) : page;
    }
    const portable = await this.portable();
    return portable.annotate(shown(bestOf(await portable.read(number), found?.page.runs ?? [])));
  }

  /** Form values and other annotations are left out, since they are read as text. */
  async draw(number: number, dotsPerInch: number): Promise<Bitmap> {
    const { largestScale } = await import('../../ocr/bitmap.js');
    const scaleFor = (width: number, height: number): number => Math.min(dotsPerInch / 72, largestScale(width, height));
    return this.fast?.draw(number, scaleFor) ?? (await this.portable()).draw(number, scaleFor);
  }

  async drawPart(box: PageBox): Promise<Pixels> {
    return this.fast?.drawPart(box) ?? (await this.portable()).drawPart(box);
  }

  async outline(): Promise<Outline> {
    return this.fast?.outline() ?? (await this.portable()).outline();
  }

  async close(): Promise<void> {
    this.fast?.close();
    await (await this.portable.peek()?.catch(() => undefined))?.close();
  }
}
