import { areaOf, boundsOf, type Box, grown, heightOf, intersectionOf, scaled, widthOf } from '../../layout/page.js';
import { inkOf, type OpenPage, type PageObject } from './objects.js';

/** PDFium's name for four bytes a pixel, without transparency. */
const BGRX = 3;
const BYTES = 4;
const RED_FIRST = 0x10;
/** Pixels for a point: enough for the thinnest letter to leave a trace. */
const SCALE = 1.5;
const MOST_PIXELS = 2_000_000;
/** Of 255: an eye does not see less than this in any one colour. */
const FAINTEST = 6;

/** A part of the page, given in pixels, as red, green, blue and an unused byte. */
export function rendered({ pdfium, handle, sheet }: Omit<OpenPage, 'view'>, area: Box, scale: number): Buffer {
  const { c } = pdfium;
  const [width, height] = [widthOf(area), heightOf(area)];
  const length = BYTES * width * height;
  const pixels = pdfium.allocate(length);
  pdfium.bytes(pixels, length).fill(255);
  const bitmap = c.FPDFBitmap_CreateEx(width, height, BGRX, pixels, BYTES * width);
  const { right, bottom } = scaled(sheet, scale);
  c.FPDF_RenderPageBitmap(bitmap, handle, -area.left, -area.top, Math.round(right), Math.round(bottom), 0, RED_FIRST);
  const data = Buffer.from(pdfium.bytes(pixels, length));
  c.FPDFBitmap_Destroy(bitmap);
  c.free(pixels);
  return data;
}

/** Draws their part of the page with and without these objects, and gives those that make no difference. */
export function unseenAmong<T extends PageObject>(page: OpenPage, objects: readonly T[]): T[] {
  if (objects.length === 0) return [];
  const { pdfium, sheet } = page;
  const inks = objects.map((object) => intersectionOf(grown(inkOf(pdfium, object), 1), sheet));
  const scale = Math.min(SCALE, Math.sqrt(MOST_PIXELS / Math.abs(areaOf(boundsOf(inks)))));
  const boxes = inks.map(({ left, top, right, bottom }) => ({
    left: Math.floor(left * scale),
    top: Math.floor(top * scale),
    right: Math.ceil(right * scale),
    bottom: Math.ceil(bottom * scale),
  }));
  const area = boundsOf(boxes);
  if (!(widthOf(area) > 0 && heightOf(area) > 0)) return [...objects];

  const whole = rendered(page, area, scale);
  for (const { handle } of objects) pdfium.c.FPDFPageObj_SetIsActive(handle, 0);
  const without = rendered(page, area, scale);
  for (const { handle } of objects) pdfium.c.FPDFPageObj_SetIsActive(handle, 1);

  const differs = (box: Box): boolean => {
    for (let y = box.top; y < box.bottom; y++) {
      const start = BYTES * ((y - area.top) * widthOf(area) + box.left - area.left);
      for (let at = start; at < start + BYTES * widthOf(box); at++)
        if (Math.abs((whole[at] as number) - (without[at] as number)) >= FAINTEST) return true;
    }
    return false;
  };
  return objects.filter((_, index) => !differs(boxes[index] as Box));
}
