import { snapAngle } from '../../layout/page.js';
import type { Style } from '../glyph-runs.js';
import { type Matrix, multiply } from '../matrix.js';
import { type Typeface, typefaceOf } from '../typeface.js';
import type { Handle, Pdfium } from './library.js';

const LETTER_F = 102;
/** The order of a box's sides. */
const [LEFT, TOP, RIGHT, BOTTOM] = [0, 1, 2, 3];

const sameShape = (a: Matrix, b: Matrix): boolean => a[0] === b[0] && a[1] === b[1] && a[2] === b[2] && a[3] === b[3];

interface Font {
  handle: Handle;
  typeface: Typeface;
  isItalic: boolean;
  /** In ems, by character. */
  widths: Map<number, number>;
}

/** What the glyphs of one text object have in common. */
export interface Setting {
  style: Style;
  font: Font;
  fontSize: number;
  stored: Matrix;
  /** The direction of the baseline on the page as it is stored. */
  dx: number;
  dy: number;
  /** The length of an em along it. */
  em: number;
  /** Its glyphs lean or its baseline climbs, so their boxes are wider than they are. */
  isSlanted: boolean;
}

/** The type, size, direction and width of the characters on a page. */
export class GlyphMetrics {
  private readonly fonts = new Map<Handle, Font>();
  private previous: Setting | undefined;

  constructor(
    private readonly pdfium: Pdfium,
    private readonly textPage: Handle,
    private readonly view: Matrix,
    private readonly levelByContentId: ReadonlyMap<number, number>,
  ) {}

  /** PDFium gives no advance, only a box from which it can be had. `code` is 0 for a ligature's later letters. */
  advanceOf(index: number, x: number, y: number, code: number, setting: Setting): number {
    const { pdfium, textPage } = this;
    const { c, result } = pdfium;
    const { dx, dy, em, font, isSlanted } = setting;
    const isAcross = Math.abs(dx) > Math.abs(dy);
    const side = isAcross ? (dx > 0 ? RIGHT : LEFT) : dy > 0 ? TOP : BOTTOM;
    c.FPDFText_GetLooseCharBox(textPage, index, result);
    const edge = pdfium.float(side);
    const reach = isAcross ? (edge - x) / dx : (edge - y) / dy;
    if (!code || !(isSlanted || font.isItalic || code === LETTER_F)) return reach;

    // The box takes in ink that hangs over, and would hide the space that follows.
    const width = this.widthOf(code, font) * em;
    if (width === 0 || reach - width < 0.01 * em) return reach;
    if (isSlanted) return width;
    c.FPDFText_GetCharBox(
      textPage,
      index,
      result + 8 * LEFT,
      result + 8 * RIGHT,
      result + 8 * BOTTOM,
      result + 8 * TOP,
    );
    return Math.abs(pdfium.double(side) - edge) < 0.002 * em && reach - width < 0.25 * em ? width : reach;
  }

  /** That of the first glyph that stands for the character, which need not be the one shown. */
  private widthOf(code: number, { handle, widths }: Font): number {
    let width = widths.get(code);
    if (width === undefined) {
      const { pdfium } = this;
      widths.set(code, (width = pdfium.c.FPDFFont_GetGlyphWidth(handle, code, 1, pdfium.result) ? pdfium.float(0) : 0));
    }
    return width;
  }

  settingOf(object: Handle, index: number): Setting {
    const { pdfium, textPage, previous } = this;
    const { c } = pdfium;
    const font = this.fontOf(c.FPDFTextObj_GetFont(object));
    const fontSize = c.FPDFText_GetFontSize(textPage, index);
    const level = this.levelByContentId.get(c.FPDFPageObj_GetMarkedContentID(object));
    c.FPDFText_GetMatrix(textPage, index, pdfium.result);
    const stored = pdfium.matrix();
    // Browsers make an object of every glyph.
    const isAlike = previous?.font === font && previous.fontSize === fontSize && previous.style.level === level;
    if (isAlike && sameShape(previous.stored, stored)) return previous;

    const shown = multiply(this.view, stored);
    const stretch = Math.hypot(stored[0], stored[1]) * Math.sign(fontSize);
    const style = {
      size: Math.abs(fontSize) * Math.hypot(shown[2], shown[3]),
      font: font.typeface.font,
      bold: font.typeface.bold,
      monospace: font.typeface.monospace,
      angle: snapAngle((Math.atan2(shown[1] * fontSize, shown[0] * fontSize) * 180) / Math.PI),
      level,
    };
    const isSlanted = Math.abs(stored[0] * stored[2]) + Math.abs(stored[1] * stored[3]) > 0.01 * stretch ** 2;
    const [dx, dy] = [stored[0] / stretch, stored[1] / stretch];
    return (this.previous = { style, font, fontSize, stored, dx, dy, em: stretch * fontSize, isSlanted });
  }

  private fontOf(handle: Handle): Font {
    let font = this.fonts.get(handle);
    if (!font) {
      const { pdfium } = this;
      const name = pdfium.text(pdfium.c.FPDFFont_GetBaseFontName, handle, 'latin1');
      const isItalic = pdfium.c.FPDFFont_GetItalicAngle(handle, pdfium.result) === 1 && pdfium.integer(0) !== 0;
      font = { handle, typeface: typefaceOf(name), isItalic: isItalic || /ital|obli/i.test(name), widths: new Map() };
      this.fonts.set(handle, font);
    }
    return font;
  }
}
