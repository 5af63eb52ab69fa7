import { GlyphRuns, standsAlone } from '../glyph-runs.js';
import { apply, type Matrix } from '../matrix.js';
import { texSymbol } from '../tex-fonts.js';
import { GlyphMetrics, type Setting } from './glyph-metrics.js';
import type { Handle, Pdfium } from './library.js';

/** What PDFium puts in place of a hyphen at the end of a line. */
const HYPHEN_MARK = 2;
const SPACE = 32;

/** Some programs number the glyphs that they embed afresh, from 1 or from 33. pdf.js can go by their names. */
const mayBeRenumbered = (code: number): boolean => (code > 0 && code < 12) || (code > SPACE && code < 44);

/** Turns the characters that PDFium finds on a page back into glyphs, so that words are parted as for pdf.js. */
export class PageCharacters {
  readonly text = new GlyphRuns();
  /** Some character is in a font that PDFium cannot map to Unicode or cannot measure. */
  isDoubtful = false;
  private readonly metrics: GlyphMetrics;
  private readonly codes: Uint32Array;
  private readonly indexesByObject = new Map<Handle, number[]>();

  constructor(
    private readonly pdfium: Pdfium,
    private readonly textPage: Handle,
    private readonly view: Matrix,
    levelByContentId: ReadonlyMap<number, number>,
  ) {
    const { c } = pdfium;
    this.metrics = new GlyphMetrics(pdfium, textPage, view, levelByContentId);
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
    const setting = this.metrics.settingOf(object, indexes[0] as number);
    // Only a Type 3 font has no name, and its size may be in any unit.
    this.isDoubtful ||= setting.style.font === '';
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
      if (character !== ' ')
        advance = Math.max(advance, this.metrics.advanceOf(index, x, y, letters ? 0 : code, setting));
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
}
