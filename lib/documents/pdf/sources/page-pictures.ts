import { readFile } from 'node:fs/promises';
import type { PDFDocumentProxy } from 'pdfjs-dist';
import type { Bitmap } from '../../ocr/bitmap.js';
import type { Box } from '../layout/page.js';
import { loadPdfJs, openPdf } from './open-pdf.js';
import { picturesOf } from './portable-page.js';

/** What needs a PDF's pictures decoded. The file is opened again for it, on first use. */
export class PagePictures {
  private pdf: Promise<PDFDocumentProxy> | undefined;

  constructor(
    private readonly path: string,
    private readonly password: string | undefined,
  ) {}

  async boxes(number: number): Promise<Box[]> {
    return picturesOf(await (await this.open()).getPage(number));
  }

  /** Form values are left out, since they are read as text. */
  async draw(number: number, dotsPerInch: number): Promise<Bitmap> {
    const [{ createCanvas }, { default: sharp }, { bitmapOf, largestScale }, { AnnotationMode }] = await Promise.all([
      import('@napi-rs/canvas'),
      import('sharp'),
      import('../../ocr/bitmap.js'),
      loadPdfJs(),
    ]);
    const pdf = await this.open();
    const page = await pdf.getPage(number);
    const size = page.getViewport({ scale: 1 });
    const viewport = page.getViewport({ scale: Math.min(dotsPerInch / 72, largestScale(size.width, size.height)) });
    const [width, height] = [Math.ceil(viewport.width), Math.ceil(viewport.height)];
    const canvas = createCanvas(width, height);
    await page.render({ canvas: canvas as never, viewport, annotationMode: AnnotationMode.DISABLE }).promise;
    const bitmap = await bitmapOf(sharp(canvas.data(), { raw: { width, height, channels: 4 } }).removeAlpha());
    // The garbage collector does not see the memory behind a canvas or a decoded picture.
    canvas.width = canvas.height = 1;
    await pdf.cleanup();
    return bitmap;
  }

  async close(): Promise<void> {
    await (await this.pdf?.catch(() => undefined))?.destroy();
  }

  private open(): Promise<PDFDocumentProxy> {
    return (this.pdf ??= readFile(this.path).then((bytes) => openPdf(bytes, this.password, 'drawing')));
  }
}
