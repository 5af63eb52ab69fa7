import { type Box, boundsOf, boxBetween, grown, intersectionOf, type Run, snapAngle } from '../../layout/page.js';
import { sum } from '../../layout/statistics.js';
import { GlyphRuns, type Style } from '../glyph-runs.js';
import { apply, IDENTITY, type Matrix, multiply, transformedBox, translate, unitSquareOf } from '../matrix.js';
import { typefaceOf } from '../typeface.js';
import type { PdfJs } from './open-pdf.js';
import { Drawing, toneOf, WHITE } from '../drawing.js';
import { subpathsOf } from '../subpaths.js';
import { evenedOut, isOcrLayer, leavesNoInk } from '../ocr-layer.js';

/** The parts of pdf.js's font and glyph objects that are used here; it publishes no types for them. */
export interface Font {
  name?: string;
  loadedName?: string;
  bold?: boolean;
  vertical?: boolean;
  isType3Font?: boolean;
  fontMatrix?: Matrix;
}

interface Glyph {
  unicode: string;
  width: number;
  isSpace: boolean;
  vmetric?: number[];
}

const EVERYWHERE = { left: -Infinity, top: -Infinity, right: Infinity, bottom: Infinity };
const NOWHERE = boundsOf([]);

/** Follows a page's drawing operators, as a renderer would, and notes where text, lines and pictures land. */
export class ContentWalker {
  private readonly text = new GlyphRuns();
  /** Text that is set to leave no ink, as the OCR layer of a scan is. */
  private readonly unpainted = new GlyphRuns();
  readonly drawing = new Drawing();
  private isClipPending = false;
  /** pdf.js skips pictures, so the only trace of one is a change of coordinates in which nothing is drawn. */
  private isRoomUnused = false;

  private state = {
    matrix: IDENTITY,
    font: undefined as Font | undefined,
    fontSize: 0,
    characterSpacing: 0,
    wordSpacing: 0,
    stretch: 1,
    leading: 0,
    rise: 0,
    renderMode: 0,
    tone: 0 as number | undefined,
    opacity: 1,
    clip: undefined as Box | undefined,
  };
  private readonly saved: ContentWalker['state'][] = [];
  /** The marked content that is open, from the outermost in. */
  private readonly sections: { level?: number; isSwitchedOff: boolean }[] = [];
  private lineMatrix = IDENTITY;
  private textMatrix = IDENTITY;

  constructor(
    private readonly ops: PdfJs['OPS'],
    viewport: Matrix,
    private readonly fonts: ReadonlyMap<string, Font>,
    private readonly levelByContentId: ReadonlyMap<number, number>,
    private readonly isLayerOn: (layer: unknown) => boolean,
  ) {
    this.state.matrix = viewport;
  }

  step(operator: number, args: unknown[]): void {
    const { ops, state } = this;
    const [first, second] = args as [number, number];
    this.drawing.paints ||=
      operator === ops.transform || operator === ops.paintFormXObjectBegin || operator === ops.shadingFill;
    this.notePicture(operator);
    switch (operator) {
      case ops.save:
      case ops.paintFormXObjectBegin:
        this.saved.push({ ...state });
        if (args[0]) state.matrix = multiply(state.matrix, args[0] as Matrix);
        if (args[1]) this.clipTo(transformedBox(state.matrix, ...(args[1] as [number, number, number, number])));
        break;
      case ops.restore:
      case ops.paintFormXObjectEnd:
        this.state = this.saved.pop() ?? state;
        break;
      case ops.transform:
        state.matrix = multiply(state.matrix, args as unknown as Matrix);
        break;
      case ops.constructPath:
        this.drawPath(first, (args[1] as [ArrayLike<number> | null])[0]);
        break;
      case ops.beginMarkedContent:
      case ops.beginMarkedContentProps:
        this.sections.push({
          level: this.levelByContentId.get(second) ?? this.sections.at(-1)?.level,
          isSwitchedOff: this.isSwitchedOff || (args[0] === 'OC' && !this.isLayerOn(args[1])),
        });
        break;
      case ops.endMarkedContent:
        this.sections.pop();
        break;
      default:
        this.stepPaint(operator, args);
        this.stepText(operator, args);
    }
  }

  /** The text that the page shows, or that stands for a picture of it. */
  finish(sheet: Box): { runs: Run[]; hidesText: boolean } {
    const { drawing } = this;
    const [painted, unpainted] = [this.text.finish(drawing.rules), this.unpainted.finish(drawing.rules)];
    const isKept = isOcrLayer(unpainted, painted, drawing, sheet);
    return {
      runs: isKept ? [...painted, ...evenedOut(unpainted)] : painted,
      hidesText: this.text.hidesText || (!isKept && unpainted.length > 0),
    };
  }

  private get isSwitchedOff(): boolean {
    return this.sections.at(-1)?.isSwitchedOff ?? false;
  }

  private clipTo(box: Box): void {
    this.state.clip = intersectionOf(box, this.state.clip ?? box);
  }

  private stepPaint(operator: number, args: unknown[]): void {
    const { ops, state } = this;
    if (operator === ops.clip || operator === ops.eoClip) this.isClipPending = true;
    else if (operator === ops.setTextRenderingMode) state.renderMode = args[0] as number;
    else if (operator === ops.setFillColorN) state.tone = undefined;
    else if (operator === ops.shadingFill) this.drawing.addArtwork(state.clip ?? EVERYWHERE);
    else if (operator === ops.setFillRGBColor) {
      const colour = parseInt((args[0] as string).slice(1), 16);
      state.tone = toneOf(colour >> 16, (colour >> 8) & 255, colour & 255);
    } else if (operator === ops.setGState) {
      for (const [key, value] of args[0] as [string, number][]) if (key === 'ca') state.opacity = value;
    }
  }

  private notePicture(operator: number): void {
    const { ops } = this;
    const leaves = operator === ops.restore || operator === ops.paintFormXObjectEnd || operator === ops.transform;
    if (leaves && this.isRoomUnused && !this.isSwitchedOff)
      this.drawing.addPicture(unitSquareOf(this.state.matrix), this.state.clip);
    if (leaves || operator === ops.showText || operator === ops.shadingFill)
      this.isRoomUnused = operator === ops.transform;
  }

  private stepText(operator: number, args: unknown[]): void {
    const { ops, state } = this;
    const [first, second] = args as [number, number];
    if (operator === ops.showText) this.show(args[0] as (Glyph | number)[]);
    else if (operator === ops.beginText) this.startLine(IDENTITY);
    else if (operator === ops.setTextMatrix) this.startLine(args[0] as Matrix);
    else if (operator === ops.moveText) this.startLine(translate(this.lineMatrix, first, second));
    else if (operator === ops.nextLine) this.startLine(translate(this.lineMatrix, 0, -state.leading));
    else if (operator === ops.setLeadingMoveText) {
      state.leading = -second;
      this.stepText(ops.moveText, args);
    } else if (operator === ops.setFont) [state.font, state.fontSize] = [this.fonts.get(args[0] as string), second];
    else if (operator === ops.setCharSpacing) state.characterSpacing = first;
    else if (operator === ops.setWordSpacing) state.wordSpacing = first;
    else if (operator === ops.setHScale) state.stretch = first / 100;
    else if (operator === ops.setLeading) state.leading = first;
    else if (operator === ops.setTextRise) state.rise = first;
  }

  private startLine(matrix: Matrix): void {
    this.lineMatrix = this.textMatrix = matrix;
  }

  private drawPath(painting: number, path: ArrayLike<number> | null): void {
    const { ops, state } = this;
    const subpaths = subpathsOf(path ?? [], state.matrix);
    if (path && painting !== ops.endPath && !this.isSwitchedOff) {
      this.isRoomUnused = false;
      const stroked = painting !== ops.fill && painting !== ops.eoFill;
      const filled = painting !== ops.stroke && painting !== ops.closeStroke && state.opacity > 0;
      const tone = WHITE - (WHITE - (state.tone ?? WHITE / 2)) * state.opacity;
      this.drawing.addPath(subpaths, { stroked, tone: filled ? tone : undefined }, state.clip);
    }
    if (this.isClipPending && subpaths.length > 0) this.clipTo(boundsOf(subpaths));
    this.isClipPending = false;
  }

  private show(glyphs: (Glyph | number)[]): void {
    const { font, fontSize, characterSpacing, wordSpacing, stretch, rise } = this.state;
    if (!font || !fontSize) return;
    const matrix = multiply(this.state.matrix, this.textMatrix);
    const unit = fontSize * (font.fontMatrix?.[0] ?? 0.001);
    const [dx, dy] = font.vertical ? [0, -1] : [stretch, 0];
    const direction = [matrix[0] * dx + matrix[2] * dy, matrix[1] * dx + matrix[3] * dy] as const;
    const scale = Math.hypot(...direction);
    const sign = Math.sign(fontSize);
    const size = emOf(font, fontSize, glyphs) * Math.hypot(matrix[2], matrix[3]);
    const style = this.styleOf(font, size, Math.atan2(direction[1] * sign, direction[0] * sign));

    const { renderMode, opacity, tone, clip } = this.state;
    const text = leavesNoInk(renderMode, opacity) ? this.unpainted : this.text;
    const origin = apply(matrix, 0, rise);
    const isWhiteOnPaper =
      renderMode === 0 &&
      tone === WHITE &&
      !font.isType3Font &&
      this.drawing.isBarePaper(grown(boxBetween(...origin, ...origin), size));
    text.clip = this.isSwitchedOff || isWhiteOnPaper ? NOWHERE : clip;

    let position = 0;
    for (const glyph of glyphs) {
      if (typeof glyph === 'number') {
        position += ((font.vertical ? glyph : -glyph) * fontSize) / 1000;
        continue;
      }
      const advance = (font.vertical ? -(glyph.vmetric?.[0] ?? -1000) : glyph.width) * unit;
      const [x, y] = apply(matrix, position * dx, position * dy + rise);
      if (size > 0) text.add(glyph.unicode || '\ufffd', x, y, Math.abs(advance) * scale, style);
      position += advance + characterSpacing + (glyph.isSpace ? wordSpacing : 0);
    }
    this.textMatrix = translate(this.textMatrix, position * dx, position * dy);
  }

  private styleOf(font: Font, size: number, radians: number): Style {
    const typeface = typefaceOf(font.name || (font.loadedName ?? ''));
    return {
      size,
      font: typeface.font,
      bold: font.bold === true || typeface.bold,
      monospace: typeface.monospace,
      angle: snapAngle((radians * 180) / Math.PI),
      level: this.sections.at(-1)?.level,
    };
  }
}

/** A Type 3 font may use any scale; when it is plainly not the usual one, the em is judged from the letters' widths. */
function emOf(font: Font, fontSize: number, glyphs: readonly (Glyph | number)[]): number {
  if (!font.isType3Font) return Math.abs(fontSize);
  const letters = glyphs.filter((glyph) => typeof glyph !== 'number');
  const meanWidth = Math.abs((sum(letters, (glyph) => glyph.width) / letters.length) * (font.fontMatrix?.[0] ?? 0));
  return Math.abs(fontSize) * (meanWidth > 2 || (meanWidth > 0 && meanWidth < 0.1) ? 2 * meanWidth : 1);
}
