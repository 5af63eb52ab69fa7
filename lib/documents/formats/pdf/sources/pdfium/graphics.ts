import type { Box } from '../../layout/page.js';
import { type Matrix, multiply, unitSquareOf } from '../matrix.js';
import { BEND, CLOSE, LINE, MOVE, rulesOfPath } from '../path-rules.js';
import type { Handle, Pdfium } from './library.js';

const [TEXT, PATH, IMAGE, FORM] = [1, 2, 3, 5];
const [LINE_TO, MOVE_TO] = [0, 2];

export interface Graphics {
  rules: Box[];
  pictures: Box[];
  texts: Handle[];
  /** Something other than text is drawn. */
  paints: boolean;
}

function pathRules(pdfium: Pdfium, path: Handle, matrix: Matrix): Box[] {
  const { c, result } = pdfium;
  const steps: number[] = [];
  for (let index = 0, count = c.FPDFPath_CountSegments(path); index < count; index++) {
    const segment = c.FPDFPath_GetPathSegment(path, index);
    const type = c.FPDFPathSegment_GetType(segment);
    c.FPDFPathSegment_GetPoint(segment, result, result + 4);
    steps.push(type === MOVE_TO ? MOVE : type === LINE_TO ? LINE : BEND, pdfium.float(0), pdfium.float(1));
    if (c.FPDFPathSegment_GetClose(segment)) steps.push(CLOSE);
  }
  c.FPDFPath_GetDrawMode(path, result, result + 4);
  return rulesOfPath(steps, matrix, pdfium.integer(1) !== 0);
}

/** Where a page's lines and pictures land, those in reusable forms included. */
export function graphicsOf(pdfium: Pdfium, page: Handle, view: Matrix): Graphics {
  const { c } = pdfium;
  const found: Graphics = { rules: [], pictures: [], texts: [], paints: false };
  const visit = (object: Handle, outer: Matrix): void => {
    const type = c.FPDFPageObj_GetType(object);
    if (type === TEXT) return void found.texts.push(object);
    found.paints ||= type !== FORM;
    if (!c.FPDFPageObj_GetMatrix(object, pdfium.result)) return;
    const matrix = multiply(outer, pdfium.matrix());
    if (type === PATH) for (const rule of pathRules(pdfium, object, matrix)) found.rules.push(rule);
    else if (type === IMAGE) found.pictures.push(unitSquareOf(matrix));
    else if (type === FORM) {
      for (let index = 0, count = c.FPDFFormObj_CountObjects(object); index < count; index++)
        visit(c.FPDFFormObj_GetObject(object, index), matrix);
    }
  };
  for (let index = 0, count = c.FPDFPage_CountObjects(page); index < count; index++)
    visit(c.FPDFPage_GetObject(page, index), view);
  return found;
}
