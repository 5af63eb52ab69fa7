import { readFile } from 'node:fs/promises';
import type { PDFDocumentProxy } from 'pdfjs-dist';
import { lazy } from '../../../../../async/lazy.js';
import type { Bitmap } from '../../../../ocr/bitmap.js';
import type { Bookmark } from '../../layout/headings.js';
import type { PageBox } from '../../../../model/index.js';
import { cropOf, type Pixels } from '../../picture-bytes.js';
import { metadataOf, type Outline, type ReadPage } from '../source.js';
import { withAnnotations } from './annotations.js';
import { loadPdfJs, openPdf } from './open-pdf.js';
import { pageContent } from './page-content.js';

interface OutlineEntry {
  title: string;
  items: OutlineEntry[];
}

interface Info {
  IsAcroFormPresent?: boolean;
  IsXFAPresent?: boolean;
}

const flattened = (entries: readonly OutlineEntry[], level: number): Bookmark[] =>
  entries.flatMap(({ title, items }) => [{ title, level }, ...flattened(items, level + 1)]);

/** A PDF open in pdf.js. */
export class PdfJsDocument {
  readonly pageCount: number;
  /** The file is opened again, with its pictures, when a page is first drawn. */
  private readonly drawable;
  private readonly layers = lazy(() => this.pdf.getOptionalContentConfig().catch(() => undefined));

  private constructor(
    private readonly pdf: PDFDocumentProxy,
    private readonly info: Info,
    openForDrawing: () => Promise<PDFDocumentProxy>,
  ) {
    this.pageCount = pdf.numPages;
    this.drawable = lazy(openForDrawing);
  }

  static async open(path: string, password: string | undefined): Promise<PdfJsDocument> {
    const pdf = await openPdf(await readFile(path), password, 'text');
    const { info } = await pdf.getMetadata();
    return new PdfJsDocument(pdf, info, async () => openPdf(await readFile(path), password, 'drawing'));
  }

  async read(number: number): Promise<ReadPage> {
    const layers = await this.layers();
    return pageContent(await this.pdf.getPage(number), (layer) => layers?.isVisible(layer) !== false);
  }

  async annotate(page: ReadPage): Promise<ReadPage> {
    return withAnnotations(page, await this.pdf.getPage(page.number), this.info.IsAcroFormPresent === true);
  }

  async draw(number: number, scaleFor: (width: number, height: number) => number): Promise<Bitmap> {
    const [{ createCanvas }, { default: sharp }, { bitmapOf }, { AnnotationMode }] = await Promise.all([
      import('@napi-rs/canvas'),
      import('sharp'),
      import('../../../../ocr/bitmap.js'),
      loadPdfJs(),
    ]);
    const pdf = await this.drawable();
    const page = await pdf.getPage(number);
    const size = page.getViewport({ scale: 1 });
    const viewport = page.getViewport({ scale: scaleFor(size.width, size.height) });
    const [width, height] = [Math.ceil(viewport.width), Math.ceil(viewport.height)];
    const canvas = createCanvas(width, height);
    await page.render({ canvas: canvas as never, viewport, annotationMode: AnnotationMode.DISABLE }).promise;
    const bitmap = await bitmapOf(sharp(canvas.data(), { raw: { width, height, channels: 4 } }).removeAlpha());
    // The garbage collector does not see the memory behind a canvas or a decoded picture.
    canvas.width = canvas.height = 1;
    await pdf.cleanup();
    return bitmap;
  }

  async drawPart(box: PageBox): Promise<Pixels> {
    const [{ createCanvas }, { AnnotationMode }] = await Promise.all([import('@napi-rs/canvas'), loadPdfJs()]);
    const page = await (await this.drawable()).getPage(box.page);
    const size = page.getViewport({ scale: 1 });
    const { left, top, width, height, scale } = cropOf(box, size.width, size.height);
    const canvas = createCanvas(width, height);
    const viewport = page.getViewport({ scale, offsetX: -left, offsetY: -top });
    await page.render({ canvas: canvas as never, viewport, annotationMode: AnnotationMode.DISABLE }).promise;
    const data = Buffer.from(canvas.data());
    canvas.width = canvas.height = 1;
    page.cleanup();
    return { data, width, height };
  }

  async outline(): Promise<Outline> {
    const { pdf, info } = this;
    return {
      bookmarks: flattened((await pdf.getOutline().catch(() => undefined)) ?? [], 1),
      attachments: Object.keys(((await pdf.getAttachments().catch(() => undefined)) as object | undefined) ?? {}),
      isDynamicForm: info.IsXFAPresent === true && !info.IsAcroFormPresent,
      metadata: metadataOf((key) => (info as Record<string, unknown>)[key]),
    };
  }

  async close(): Promise<void> {
    await (await this.drawable.peek()?.catch(() => undefined))?.destroy();
    await this.pdf.destroy();
  }
}
