import { open } from 'node:fs/promises';
import { hasCode } from '../../../../../errors.js';
import { DOCUMENT_LIMITS } from '../../../../../limits.js';
import type { Bitmap } from '../../../../ocr/bitmap.js';
import type { PageBox } from '../../../../model/index.js';
import { cropOf, type Pixels } from '../../picture-bytes.js';
import { encryptedPdf, type Outline } from '../source.js';
import { Layers } from './layers.js';
import { type Handle, loadPdfium, type Pdfium } from './library.js';
import { type PdfiumPage, readPage } from './page.js';
import { rendered } from './probe.js';
import { outlineOf } from './structure.js';

/** PDFium keeps a copy of each stream beside the file, and pdf.js may have to open the file as well. */
const LARGEST_FILE = DOCUMENT_LIMITS.workerMemoryBytes / 8;
const GREY = 1;
const WRONG_PASSWORD = 4;

/** A PDF open in PDFium. Each method gives `undefined` where PDFium fails, so that pdf.js can take over. */
export class PdfiumDocument {
  readonly pageCount: number;
  private isBroken = false;

  private constructor(
    private readonly pdfium: Pdfium,
    private readonly handle: Handle,
    private readonly file: Handle,
    private readonly layers: Layers,
  ) {
    this.pageCount = pdfium.c.FPDF_GetPageCount(handle);
  }

  static async open(path: string, password = ''): Promise<PdfiumDocument | undefined> {
    const file = await open(path);
    try {
      const { size } = await file.stat();
      return size > LARGEST_FILE ? undefined : PdfiumDocument.of(await loadPdfium(), await file.readFile(), password);
    } catch (error) {
      if (hasCode(error, 'document_encrypted')) throw error;
      loadPdfium.reset();
      return undefined;
    } finally {
      await file.close();
    }
  }

  private static of(pdfium: Pdfium, bytes: Buffer, password: string): PdfiumDocument | undefined {
    const secret = Buffer.from(`${password}\0`);
    const file = pdfium.allocate(bytes.length + secret.length);
    bytes.copy(pdfium.bytes(file, bytes.length));
    secret.copy(pdfium.bytes(file + bytes.length, secret.length));
    const handle = pdfium.c.FPDF_LoadMemDocument(file, bytes.length, file + bytes.length);
    const isLocked = !handle && pdfium.c.FPDF_GetLastError() === WRONG_PASSWORD;
    const document = new PdfiumDocument(pdfium, handle, file, new Layers(bytes));
    if (document.pageCount > 0) return document;
    document.close();
    // A password that is given gets a second try in pdf.js, which spells it in more ways.
    if (isLocked && !password) throw encryptedPdf(undefined);
    return undefined;
  }

  read(number: number): PdfiumPage | undefined {
    return this.withPage(number, (page) => readPage(this.pdfium, page, number, this.layers));
  }

  draw(number: number, scaleFor: (width: number, height: number) => number): Bitmap | undefined {
    const { pdfium } = this;
    const { c } = pdfium;
    return this.withPage(number, (page) => {
      const size = [c.FPDF_GetPageWidthF(page), c.FPDF_GetPageHeightF(page)] as const;
      const [width, height] = size.map((side) => Math.ceil(side * scaleFor(...size))) as [number, number];
      const pixels = pdfium.allocate(width * height);
      pdfium.bytes(pixels, width * height).fill(255);
      const bitmap = c.FPDFBitmap_CreateEx(width, height, GREY, pixels, width);
      c.FPDF_RenderPageBitmap(bitmap, page, 0, 0, width, height, 0, 0);
      const data = Buffer.from(pdfium.bytes(pixels, width * height));
      c.FPDFBitmap_Destroy(bitmap);
      c.free(pixels);
      return bitmap ? { data, width, height } : undefined;
    });
  }

  drawPart(box: PageBox): Pixels | undefined {
    const { pdfium } = this;
    return this.withPage(box.page, (handle) => {
      const sheet = {
        left: 0,
        top: 0,
        right: pdfium.c.FPDF_GetPageWidthF(handle),
        bottom: pdfium.c.FPDF_GetPageHeightF(handle),
      };
      const { left, top, width, height, scale } = cropOf(box, sheet.right, sheet.bottom);
      return {
        data: rendered({ pdfium, handle, sheet }, { left, top, right: left + width, bottom: top + height }, scale),
        width,
        height,
      };
    });
  }

  outline(): Outline | undefined {
    return this.attempt(() => outlineOf(this.pdfium, this.handle));
  }

  close(): void {
    this.attempt(() => {
      this.pdfium.c.FPDF_CloseDocument(this.handle);
      this.pdfium.c.free(this.file);
    });
  }

  private withPage<T>(number: number, use: (page: Handle) => T): T | undefined {
    return this.attempt(() => {
      const page = this.pdfium.c.FPDF_LoadPage(this.handle, number - 1);
      if (!page) return undefined;
      const result = use(page);
      this.pdfium.c.FPDF_ClosePage(page);
      return result;
    });
  }

  private attempt<T>(work: () => T): T | undefined {
    if (this.isBroken) return undefined;
    try {
      return work();
    } catch {
      this.isBroken = true;
      loadPdfium.reset();
      return undefined;
    }
  }
}
