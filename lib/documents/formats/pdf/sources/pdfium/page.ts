import { RIGHT_TO_LEFT } from '../../layout/bidi.js';
import type { Run } from '../../layout/page.js';
import { share } from '../../layout/statistics.js';
import { UNSPACED } from '../../layout/text.js';
import { IDENTITY, type Matrix } from '../matrix.js';
import { evenedOut } from '../ocr-layer.js';
import type { ReadPage } from '../source.js';
import { PageCharacters } from './characters.js';
import type { Layers } from './layers.js';
import { shownOn } from './visibility.js';
import type { Handle, Pdfium } from './library.js';
import { taggedHeadings } from './structure.js';

export interface PdfiumPage {
  page: ReadPage;
  /** pdf.js is likely to read its text better. */
  isDoubtful: boolean;
  /** It has form fields, comments or typed-on text. */
  isAnnotated: boolean;
}

const LINK = 2;
const OUTLINED = 1;
/** Bitmap fonts name their glyphs `a97`, `a98`, which are also the names of dingbats. */
const DINGBATS = /([\u2701-\u27be])(?!\1)[\u2701-\u27be]{3}/;

/** From the page's own coordinates to those of the page as it is displayed. */
function viewOf(pdfium: Pdfium, page: Handle): Matrix {
  pdfium.c.FPDF_GetPageBoundingBox(page, pdfium.result);
  const [left, top, right, bottom] = pdfium.matrix();
  const byQuarterTurns: Matrix[] = [
    [1, 0, 0, -1, -left, top],
    [0, 1, 1, 0, -bottom, -left],
    [-1, 0, 0, 1, right, -bottom],
    [0, -1, -1, 0, top, right],
  ];
  return byQuarterTurns[pdfium.c.FPDFPage_GetRotation(page)] as Matrix;
}

function hasMoreThanLinks({ c }: Pdfium, page: Handle): boolean {
  for (let index = c.FPDFPage_GetAnnotCount(page) - 1; index >= 0; index--) {
    const annotation = c.FPDFPage_GetAnnot(page, index);
    const subtype = c.FPDFAnnot_GetSubtype(annotation);
    c.FPDFPage_CloseAnnot(annotation);
    if (subtype !== LINK) return true;
  }
  return false;
}

/**
 * PDFium passes over a text object with no ink: a space, but also a letter of a font that is not embedded and that it
 * has no stand-in for, such as a Chinese one. An outline gives the object a width.
 */
function giveWidth({ c }: Pdfium, object: Handle): void {
  c.FPDFTextObj_SetTextRenderMode(object, OUTLINED);
  c.FPDFPageObj_SetStrokeWidth(object, 0.1);
  c.FPDFPageObj_Transform(object, ...IDENTITY);
}

/** PDFium reorders right-to-left text by rules of its own, and does not say when writing is vertical. */
function isMisread(runs: readonly Run[]): boolean {
  const unspaced = runs.filter(({ text }) => UNSPACED.test(text));
  const isVertical = unspaced.length > 3 && share(unspaced, ({ text }) => text.length === 1) > 0.6;
  return isVertical || runs.some(({ text }) => RIGHT_TO_LEFT.test(text) || DINGBATS.test(text));
}

export function readPage(pdfium: Pdfium, handle: Handle, number: number, layers: Layers): PdfiumPage {
  const { c } = pdfium;
  const view = viewOf(pdfium, handle);
  const [width, height] = [c.FPDF_GetPageWidthF(handle), c.FPDF_GetPageHeightF(handle)];
  const sheet = { left: 0, top: 0, right: width, bottom: height };
  const { drawing, texts, hidesText } = shownOn({ pdfium, handle, view, sheet }, layers);
  for (const text of texts) if (!text.hasInk) giveWidth(pdfium, text.handle);
  const textPage = c.FPDFText_LoadPage(handle);
  const characters = new PageCharacters(pdfium, textPage, view, taggedHeadings(pdfium, handle));
  for (const text of texts) {
    characters.text.clip = text.clip;
    characters.add(text.handle);
  }
  c.FPDFText_ClosePage(textPage);

  const { rules, shapes, pictures } = drawing;
  const found = characters.text.finish(rules);
  const runs = share(texts, (text) => text.isPainted) < 0.5 ? evenedOut(found) : found;
  return {
    page: {
      ...{ number, width, height, runs, rules, shapes, pictures },
      hidesText: hidesText || characters.text.hidesText,
      blank: runs.length === 0 && !drawing.paints,
      engine: 'pdfium',
    },
    isDoubtful: characters.isDoubtful || isMisread(runs),
    isAnnotated: hasMoreThanLinks(pdfium, handle),
  };
}
