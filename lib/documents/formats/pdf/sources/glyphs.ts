import { median } from '../layout/statistics.js';
import { UNSPACED } from '../layout/text.js';

/** In ems: kerning stays below it, and the tightest justified space above. */
export const WORD_GAP = 0.13;

const [START, END, GAP, AFTER_SPACE, FIELDS] = [0, 1, 2, 3, 4] as const;
/** A page of a book has about as many. */
const FIRST_CAPACITY = 4096;

/**
 * The glyphs of a page, by number, and how a stretch of them is spelled. A long document has millions, so they are rows
 * of one table and not objects. Starts and ends are distances along the baseline from the start of a glyph's run.
 */
export class Glyphs {
  private readonly texts: string[] = [];
  private numbers = new Float64Array(FIRST_CAPACITY * FIELDS);

  /** Gives the number of glyphs so far. */
  push(text: string, start: number, end: number, gap: number, afterSpace: boolean): number {
    const row = this.texts.length * FIELDS;
    if (row === this.numbers.length) this.grow();
    const { numbers } = this;
    numbers[row + START] = start;
    numbers[row + END] = end;
    numbers[row + GAP] = gap;
    numbers[row + AFTER_SPACE] = afterSpace ? 1 : 0;
    return this.texts.push(text);
  }

  text(at: number): string {
    return this.texts[at]!;
  }

  start(at: number): number {
    return this.numbers[at * FIELDS + START]!;
  }

  end(at: number): number {
    return this.numbers[at * FIELDS + END]!;
  }

  /** In ems, from the glyph before. */
  gap(at: number): number {
    return this.numbers[at * FIELDS + GAP]!;
  }

  setText(at: number, text: string): void {
    this.texts[at] = text;
  }

  setEnd(at: number, end: number): void {
    this.numbers[at * FIELDS + END] = end;
  }

  furthestStart(from: number, to: number): number {
    let furthest = 0;
    for (let at = from; at < to; at++) furthest = Math.max(furthest, this.start(at));
    return furthest;
  }

  /** The text with spaces where a reader sees them, and where each of those starts and ends, in ems. */
  spelled(from: number, to: number, size: number): { text: string; spaces: number[] } {
    const spacing = this.letterSpacing(from, to);
    const start = this.start(from);
    const spaces: number[] = [];
    let text = this.text(from);
    for (let at = from + 1; at < to; at++) {
      const gap = this.gap(at);
      const isTyped = this.isAfterSpace(at) && !spacing && gap > 0.02;
      if (
        isTyped ||
        (gap > spacing + WORD_GAP && !(UNSPACED.test(this.text(at - 1)) && UNSPACED.test(this.text(at))))
      ) {
        text += ' ';
        spaces.push((this.end(at - 1) - start) / size, (this.start(at) - start) / size);
      }
      text += this.text(at);
    }
    return { text, spaces };
  }

  private isAfterSpace(at: number): boolean {
    return this.numbers[at * FIELDS + AFTER_SPACE] === 1;
  }

  /** The gap between the letters of a spaced-out heading, in ems; 0 for ordinary text. */
  private letterSpacing(from: number, to: number): number {
    let wide = 0;
    for (let at = from + 1; at < to; at++) if (this.gap(at) > WORD_GAP / 2) wide++;
    if (wide === 0 || wide < 0.8 * (to - from - 1)) return 0;
    const all = Array.from({ length: to - from }, (_, index) => from + index);
    const text = this.texts.slice(from, to).join('');
    const isWord = /\p{L}{4}/u.test(text) || (/^\p{Lu}{2,}$/u.test(text) && !all.some((at) => this.isAfterSpace(at)));
    return isWord && !/^abc/i.test(text) ? median(all.slice(1).map((at) => this.gap(at))) : 0;
  }

  private grow(): void {
    const full = this.numbers;
    this.numbers = new Float64Array(2 * full.length);
    this.numbers.set(full);
  }
}
