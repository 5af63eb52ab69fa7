import {
  type Box,
  encloses,
  heightOf,
  holdsCentreOf,
  middleOf,
  overlaps,
  type Shape,
  widthOf,
} from '../../layout/page.js';
import { Drawing, WHITE } from '../drawing.js';
import { unitSquareOf } from '../matrix.js';
import { isOcrLayer, leavesNoInk } from '../ocr-layer.js';
import type { Layers } from './layers.js';
import {
  fillOf,
  FORM,
  IMAGE,
  inkOf,
  matrixOf,
  objectsOf,
  type OpenPage,
  outlineOf,
  type PageObject,
  paintOf,
  PATH,
  TEXT,
} from './objects.js';
import { unseenAmong } from './probe.js';

/** In points: a space has less. */
const THINNEST_INK = 0.02;
/** Of 255: text this close in lightness to what lies under it may be of the same colour. */
const SAME_TONE = 8;
/** Points of page height that share one bucket in the search for the shapes under and over a text. */
const BUCKET = 24;

interface TextObject extends PageObject {
  ink: Box;
  hasInk: boolean;
  tone: number;
  isPainted: boolean;
  /** How many of the page's shapes were drawn before it. */
  depth: number;
}

function textOf({ pdfium }: OpenPage, object: PageObject, depth: number): TextObject {
  const { handle, type, outer, clip, form } = object;
  const ink = inkOf(pdfium, object);
  const { tone, opacity } = fillOf(pdfium, handle);
  const isPainted = !leavesNoInk(pdfium.c.FPDFTextObj_GetTextRenderMode(handle), opacity);
  const hasInk = Math.min(widthOf(ink), heightOf(ink)) > THINNEST_INK;
  return {
    handle,
    type,
    outer,
    clip: clip && encloses(clip, ink) ? undefined : clip,
    form,
    ink,
    hasInk,
    tone,
    isPainted,
    depth,
  };
}

/** Text that a later box may cover, or that may have the colour of its ground. Only drawing it can tell. */
function suspectsAmong(texts: readonly TextObject[], { shapes, pictures }: Drawing, sheet: Box): TextObject[] {
  const buckets: number[][] = [];
  shapes.forEach(({ tone, top, bottom }, depth) => {
    if (tone === undefined) return;
    for (let at = Math.max(0, Math.floor(top / BUCKET)); at <= Math.min(bottom, sheet.bottom) / BUCKET; at++)
      (buckets[at] ??= []).push(depth);
  });
  return texts.filter((text) => {
    let ground: number | undefined;
    for (const depth of buckets[Math.floor(middleOf(text.ink) / BUCKET)] ?? []) {
      const shape = shapes[depth] as Shape;
      if (!holdsCentreOf(shape, text.ink)) continue;
      if (depth < text.depth) ground = shape.tone;
      else if (shape.form === 'box' && encloses(shape, text.ink)) return true;
    }
    if (Math.abs(text.tone - (ground ?? WHITE)) >= SAME_TONE) return false;
    // Some scanners put their OCR layer in white under the picture.
    return !pictures.some((picture) => overlaps(picture, text.ink));
  });
}

/** What a page shows: its drawing, and the text objects that can be seen or that are the OCR layer of a scan. */
export function shownOn(page: OpenPage, layers: Layers): { drawing: Drawing; texts: TextObject[]; hidesText: boolean } {
  const { pdfium, sheet } = page;
  const objects = objectsOf(page);
  const switchedOff = layers.switchedOff(page, objects);
  const drawing = new Drawing();
  const texts: TextObject[] = [];
  const hidden = new Set<TextObject>();
  for (const object of objects) {
    const { type, handle, clip } = object;
    if (type === TEXT) {
      const text = textOf(page, object, drawing.shapes.length);
      texts.push(text);
      if (switchedOff.has(object) || (text.hasInk && !overlaps(text.ink, sheet))) hidden.add(text);
    } else if (type === FORM || switchedOff.has(object)) continue;
    else if (type === PATH) drawing.addPath(outlineOf(pdfium, object), paintOf(pdfium, handle), clip);
    else if (type === IMAGE) drawing.addPicture(unitSquareOf(matrixOf(pdfium, object)), clip);
    else drawing.addArtwork(inkOf(pdfium, object));
  }

  const painted = texts.filter((text) => text.isPainted && text.hasInk && !hidden.has(text));
  const unpainted = texts.filter((text) => !text.isPainted && !hidden.has(text));
  const inks = (some: TextObject[]): Box[] => some.map(({ ink }) => ink);
  if (!isOcrLayer(inks(unpainted), inks(painted), drawing, sheet)) for (const text of unpainted) hidden.add(text);
  for (const text of unseenAmong(page, suspectsAmong(painted, drawing, sheet))) hidden.add(text);

  // PDFium drops a text that repeats the one before it, so a hidden copy must not come first.
  for (const { handle } of hidden) pdfium.c.FPDFPageObj_SetIsActive(handle, 0);
  return {
    drawing,
    texts: hidden.size > 0 ? texts.filter((text) => !hidden.has(text)) : texts,
    hidesText: [...hidden].some((text) => text.hasInk),
  };
}
