import { type Box, snapAngle } from '../../layout/page.js';
import { sum } from '../../layout/statistics.js';
import { GlyphRuns, type Style } from '../glyph-runs.js';
import { apply, IDENTITY, type Matrix, multiply, translate, unitSquareOf } from '../matrix.js';
import { typefaceOf } from '../typeface.js';
import type { PdfJs } from './open-pdf.js';
import { rulesOfPath } from '../path-rules.js';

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

/** Follows a page's drawing operators, as a renderer would, and notes where text, lines and pictures land. */
export class ContentWalker {
  readonly text = new GlyphRuns();
  readonly rules: Box[] = [];
  readonly pictures: Box[] = [];
  /** Something other than text is drawn, or may be. */
  paints = false;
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
  };
  private readonly saved: ContentWalker['state'][] = [];
  private readonly headingLevels: (number | undefined)[] = [];
  private lineMatrix = IDENTITY;
  private textMatrix = IDENTITY;

  constructor(
    private readonly ops: PdfJs['OPS'],
    viewport: Matrix,
    private readonly fonts: ReadonlyMap<string, Font>,
    private readonly levelByContentId: ReadonlyMap<number, number>,
  ) {
    this.state.matrix = viewport;
  }

  step(operator: number, args: unknown[]): void {
    const { ops, state } = this;
    const [first, second] = args as [number, number];
    this.paints ||=
      operator === ops.transform || operator === ops.paintFormXObjectBegin || operator === ops.shadingFill;
    this.notePicture(operator);
    switch (operator) {
      case ops.save:
      case ops.paintFormXObjectBegin:
        this.saved.push({ ...state });
        if (args[0]) state.matrix = multiply(state.matrix, args[0] as Matrix);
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
        this.headingLevels.push(this.levelByContentId.get(second) ?? this.headingLevels.at(-1));
        break;
      case ops.endMarkedContent:
        this.headingLevels.pop();
        break;
      default:
        this.stepText(operator, args);
    }
  }

  private notePicture(operator: number): void {
    const { ops } = this;
    const leaves = operator === ops.restore || operator === ops.paintFormXObjectEnd || operator === ops.transform;
    if (leaves && this.isRoomUnused) this.pictures.push(unitSquareOf(this.state.matrix));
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
    if (!path || painting === this.ops.endPath) return;
    this.paints = true;
    this.isRoomUnused = false;
    const stroked = painting !== this.ops.fill && painting !== this.ops.eoFill;
    for (const rule of rulesOfPath(path, this.state.matrix, stroked)) this.rules.push(rule);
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

    let position = 0;
    for (const glyph of glyphs) {
      if (typeof glyph === 'number') {
        position += ((font.vertical ? glyph : -glyph) * fontSize) / 1000;
        continue;
      }
      const advance = (font.vertical ? -(glyph.vmetric?.[0] ?? -1000) : glyph.width) * unit;
      const [x, y] = apply(matrix, position * dx, position * dy + rise);
      if (size > 0) this.text.add(glyph.unicode || '\ufffd', x, y, Math.abs(advance) * scale, style);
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
      level: this.headingLevels.at(-1),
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
