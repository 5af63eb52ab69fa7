import { snapAngle } from '../../layout/page.js';
import { GlyphRuns, standsAlone, type Style } from '../glyph-runs.js';
import { apply, type Matrix, multiply } from '../matrix.js';
import { texSymbol } from '../tex-fonts.js';
import { type Typeface, typefaceOf } from '../typeface.js';
import type { Handle, Pdfium } from './library.js';

/** What PDFium puts in place of a hyphen at the end of a line. */
const HYPHEN_MARK = 2;
const SPACE = 32;
const LETTER_F = 102;
/** The order of a box's sides. */
const [LEFT, TOP, RIGHT, BOTTOM] = [0, 1, 2, 3];

/** Some programs number the glyphs that they embed afresh, from 1 or from 33. pdf.js can go by their names. */
const mayBeRenumbered = (code: number): boolean => (code > 0 && code < 12) || (code > SPACE && code < 44);

const sameShape = (a: Matrix, b: Matrix): boolean => a[0] === b[0] && a[1] === b[1] && a[2] === b[2] && a[3] === b[3];

interface Font {
  handle: Handle;
  typeface: Typeface;
  isItalic: boolean;
  /** In ems, by character. */
  widths: Map<number, number>;
}

/** What the glyphs of one text object have in common. */
interface Setting {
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

/** Turns the characters that PDFium finds on a page back into glyphs, so that words are parted as for pdf.js. */
export class PageCharacters {
  readonly text = new GlyphRuns();
  /** Some character is in a font that PDFium cannot map to Unicode or cannot measure. */
  isDoubtful = false;
  private readonly fonts = new Map<Handle, Font>();
  private previous: Setting | undefined;
  private readonly codes: Uint32Array;
  private readonly indexesByObject = new Map<Handle, number[]>();

  constructor(
    private readonly pdfium: Pdfium,
    private readonly textPage: Handle,
    private readonly view: Matrix,
    private readonly levelByContentId: ReadonlyMap<number, number>,
  ) {
    const { c } = pdfium;
    this.codes = new Uint32Array(c.FPDFText_CountChars(textPage));
    let object: Handle | undefined;
    let indexes: number[] = [];
    for (let index = 0; index < this.codes.length; index++) {
      const code = (this.codes[index] = c.FPDFText_GetUnicode(textPage, index));
      if (code <= SPACE && c.FPDFText_IsGenerated(textPage, index)) continue;
      const owner = c.FPDFText_GetTextObject(textPage, index);
      if (owner !== object) {
        object = owner;
        this.indexesByObject.set(owner, (indexes = this.indexesByObject.get(owner) ?? []));
      }
      indexes.push(index);
    }
  }

  /** Takes the objects in the order they are drawn: PDFium's own order parts an accent from its letter. */
  add(object: Handle): void {
    const indexes = this.indexesByObject.get(object);
    if (!indexes) return this.addReplaced(object);
    const { pdfium, textPage } = this;
    const { c, result } = pdfium;
    const setting = this.settingOf(object, indexes[0] as number);
    if (!(setting.style.size > 0)) return;
    let letters = '';
    let x = NaN;
    let y = NaN;
    let advance = 0;
    for (const index of indexes) {
      const code = this.codes[index] as number;
      c.FPDFText_GetCharOrigin(textPage, index, result, result + 8);
      const startX = pdfium.double(0);
      const startY = pdfium.double(1);
      // The letters of a ligature, or of the replacement text for a cluster, all start at one point.
      if (startX !== x || startY !== y || standsAlone(letters)) {
        this.addGlyph(letters, x, y, advance, setting);
        letters = '';
        x = startX;
        y = startY;
        advance = 0;
      }
      const character = this.characterAt(index, code, setting.style.font);
      if (character !== ' ') advance = Math.max(advance, this.advanceOf(index, x, y, letters ? 0 : code, setting));
      letters += character;
    }
    // InDesign puts a space beside a symbol, with the symbol's code as its replacement text.
    const isStandIn =
      indexes.length === 1 && advance < 0.05 * setting.em && letters < '\u0100' && this.isReplaced(object);
    this.addGlyph(isStandIn ? ' ' : letters, x, y, advance, setting);
  }

  private characterAt(index: number, code: number, font: string): string {
    const { c } = this.pdfium;
    if (code === HYPHEN_MARK && c.FPDFText_IsHyphen(this.textPage, index)) return '-';
    if (code !== 0 && !c.FPDFText_HasUnicodeMapError(this.textPage, index)) return String.fromCodePoint(code);
    const symbol = mayBeRenumbered(code) ? undefined : texSymbol(font, code);
    // A control code may yet prove to be a bullet.
    this.isDoubtful ||= symbol === undefined && code >= SPACE;
    return symbol ?? '\ufffd';
  }

  /** The replacement text for a cluster all goes to its first object, but the cluster takes the room of the others too. */
  private addReplaced(object: Handle): void {
    const { pdfium, view } = this;
    const { c, result } = pdfium;
    if (!this.isReplaced(object)) return;
    c.FPDFPageObj_GetBounds(object, result, result + 4, result + 8, result + 12);
    this.text.widenTo(...apply(view, pdfium.float(2), pdfium.float(1)));
  }

  private isReplaced(object: Handle): boolean {
    const { c } = this.pdfium;
    const key = this.pdfium.constant('ActualText');
    for (let index = c.FPDFPageObj_CountMarks(object) - 1; index >= 0; index--)
      if (c.FPDFPageObjMark_GetParamValueType(c.FPDFPageObj_GetMark(object, index), key)) return true;
    return false;
  }

  private addGlyph(letters: string, x: number, y: number, advance: number, { style }: Setting): void {
    const { view } = this;
    if (letters)
      this.text.add(letters, view[0] * x + view[2] * y + view[4], view[1] * x + view[3] * y + view[5], advance, style);
  }

  /** PDFium gives no advance, only a box from which it can be had. `code` is 0 for a ligature's later letters. */
  private advanceOf(index: number, x: number, y: number, code: number, setting: Setting): number {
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

  private settingOf(object: Handle, index: number): Setting {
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
      // Only a Type 3 font has no name, and its size may be in any unit.
      if (!name) this.isDoubtful = true;
      const isItalic = pdfium.c.FPDFFont_GetItalicAngle(handle, pdfium.result) === 1 && pdfium.integer(0) !== 0;
      font = { handle, typeface: typefaceOf(name), isItalic: isItalic || /ital|obli/i.test(name), widths: new Map() };
      this.fonts.set(handle, font);
    }
    return font;
  }
}
