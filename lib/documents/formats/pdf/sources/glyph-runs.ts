import { RIGHT_TO_LEFT, reversed } from '../layout/bidi.js';
import { isHorizontal } from '../layout/grids.js';
import { ASCENT, type Box, boxBetween, centreOf, grown, overlaps, type Run, WIDEST_SPACE } from '../layout/page.js';
import { groupBy, lastOf, median, type NonEmpty, stretches } from '../layout/statistics.js';
import { UNSPACED } from '../layout/text.js';

export type Style = Pick<Run, 'size' | 'font' | 'bold' | 'monospace' | 'angle' | 'level'>;

interface Glyph {
  text: string;
  /** Distances along the baseline from the start of the run. */
  start: number;
  end: number;
  /** In ems, from the glyph before. */
  gap: number;
  afterSpace: boolean;
}

interface OpenRun {
  style: Style;
  x: number;
  y: number;
  cos: number;
  sin: number;
  glyphs: NonEmpty<Glyph>;
  isCutOff: boolean;
}

/** In ems: kerning stays below it, and the tightest justified space above. */
const WORD_GAP = 0.13;

/** The share of its width by which a glyph may pass the edge of its cell and still be whole. */
const OVERHANG = 0.1;

const SPACES = /^[ \u00a0\u2000-\u200a\u3000\t]+$/;

/** TeX draws an accented letter as two glyphs, one over the other. */
const COMBINING_ACCENTS: Record<string, string> = {
  '`': '\u0300', '´': '\u0301', 'ˆ': '\u0302', '˜': '\u0303', '¯': '\u0304', '˘': '\u0306', '˙': '\u0307',
  '¨': '\u0308', '˚': '\u030a', '˝': '\u030b', 'ˇ': '\u030c', '¸': '\u0327',
}; // prettier-ignore

/** Another glyph may start where it does. */
export const standsAlone = (text: string): boolean => text === ' ' || Object.hasOwn(COMBINING_ACCENTS, text);

function accented(accent: string, letter: string): string | undefined {
  const mark = COMBINING_ACCENTS[accent];
  return mark && /^\p{L}$/u.test(letter) ? (letter.replace('ı', 'i') + mark).normalize() : undefined;
}

/** The gap between the letters of a spaced-out heading, in ems; 0 for ordinary text. */
function letterSpacing(glyphs: readonly Glyph[]): number {
  let wide = 0;
  for (let at = 1; at < glyphs.length; at++) if ((glyphs[at] as Glyph).gap > WORD_GAP / 2) wide++;
  if (wide === 0 || wide < 0.8 * (glyphs.length - 1)) return 0;
  const gaps = glyphs.slice(1).map((glyph) => glyph.gap);
  const text = glyphs.map((glyph) => glyph.text).join('');
  const isWord = /\p{L}{4}/u.test(text) || (/^\p{Lu}{2,}$/u.test(text) && !glyphs.some((glyph) => glyph.afterSpace));
  return isWord && !/^abc/i.test(text) ? median(gaps) : 0;
}

function spelled(glyphs: NonEmpty<Glyph>, size: number): { text: string; spaces: number[] } {
  const spacing = letterSpacing(glyphs);
  let text = '';
  let previous: Glyph | undefined;
  const spaces: number[] = [];
  const [{ start }] = glyphs;
  for (const glyph of glyphs) {
    const typed = glyph.afterSpace && !spacing && glyph.gap > 0.02;
    const seen = glyph.gap > spacing + WORD_GAP && !(UNSPACED.test(previous?.text ?? '') && UNSPACED.test(glyph.text));
    if (previous && (typed || seen)) {
      text += ' ';
      spaces.push((previous.end - start) / size, (glyph.start - start) / size);
    }
    text += glyph.text;
    previous = glyph;
  }
  return { text, spaces };
}

function closed({ style, x, y, cos, sin, isCutOff }: OpenRun, glyphs: NonEmpty<Glyph>): Run {
  const [start, length] = [glyphs[0].start, lastOf(glyphs).end];
  const [above, below] = [style.size * ASCENT, style.size * (1 - ASCENT)];
  const { left, top, right, bottom } = boxBetween(
    x + start * cos + above * sin,
    y + start * sin - above * cos,
    x + length * cos - below * sin,
    y + length * sin + below * cos,
  );
  const { size, font, bold, monospace, angle, level } = style;
  const { text, spaces } = spelled(glyphs, size);
  return {
    text,
    left,
    top,
    right,
    bottom,
    size,
    font,
    bold,
    monospace,
    angle,
    level,
    spaces,
    isCutOff,
    parts: undefined,
  };
}

/** How far along an upright run it is crossed by a border, or another run starts. */
function obstaclesIn(run: OpenRun, borders: readonly Box[], starts: ReadonlyMap<number, OpenRun[]>): number[] {
  const y = run.y - run.style.size / 3;
  let length: number | undefined;
  const obstacles: number[] = [];
  const note = (x: number): void => {
    length ??= run.glyphs.reduce((furthest, glyph) => Math.max(furthest, glyph.start), 0);
    if (x > run.x && x < run.x + length) obstacles.push(x - run.x);
  };
  for (const rule of borders) if (rule.top < y && rule.bottom > y) note(centreOf(rule));
  for (const other of starts.get(Math.round(run.y)) ?? []) if (other !== run) note(other.x + other.glyphs[0].end / 2);
  return obstacles;
}

/** Whether nothing shows of the middle of a glyph, which is the part that tells it from others. */
function isClippedAway(clip: Box, x: number, y: number, advance: number, { size, angle }: Style): boolean {
  const [cos, sin] = [Math.cos((angle * Math.PI) / 180), Math.sin((angle * Math.PI) / 180)];
  const [start, end, low, high] = [0.2 * advance, 0.8 * advance, 0.15 * size, 0.5 * size];
  return !overlaps(
    grown(clip, 0.01),
    grown(
      boxBetween(
        x + start * cos + low * sin,
        y + start * sin - low * cos,
        x + end * cos + high * sin,
        y + end * sin - high * cos,
      ),
      0.01,
    ),
  );
}

const sameStyle = (a: Style, b: Style): boolean =>
  a === b ||
  (a.font === b.font && a.angle === b.angle && a.level === b.level && Math.abs(a.size - b.size) < 0.1 * a.size);

/** Gathers glyphs, in the order they are drawn, into runs with spaces where a reader sees them. */
export class GlyphRuns {
  private readonly runs: OpenRun[] = [];
  private afterSpace = false;
  /** What is left of the page for the glyphs that follow; those outside it are left out. */
  clip: Box | undefined;
  /** Some glyph was left out because it cannot be seen. */
  hidesText = false;

  add(characters: string, x: number, y: number, advance: number, style: Style): void {
    const code = characters.charCodeAt(0);
    if ((code <= 0x20 || code >= 0xa0) && SPACES.test(characters)) {
      this.afterSpace = true;
      return;
    }
    if (this.clip && isClippedAway(this.clip, x, y, advance, style)) {
      this.hidesText = true;
      const run = this.runs.at(-1);
      if (run && Math.abs(run.y - y) < 0.1 && run.x < x) run.isCutOff = true;
      return;
    }
    // A ligature's letters come in reading order, but a run holds them as they are seen.
    const text = characters.length > 1 && RIGHT_TO_LEFT.test(characters) ? reversed(characters) : characters;
    if (!this.extend(text, x, y, advance, style)) {
      const radians = (style.angle * Math.PI) / 180;
      const glyph = { text, start: 0, end: advance, gap: 0, afterSpace: false };
      this.runs.push({ style, x, y, cos: Math.cos(radians), sin: Math.sin(radians), glyphs: [glyph], isCutOff: false });
    }
    this.afterSpace = false;
    if (this.clip && style.angle === 0 && x + (1 - OVERHANG) * advance > this.clip.right)
      this.cutOffAt(this.clip.right);
  }

  /** A printed sheet stops a long text in the middle of a letter, right against the next cell's. */
  private cutOffAt(edge: number): void {
    const run = this.runs.at(-1)!;
    run.isCutOff = true;
    lastOf(run.glyphs).end = edge - run.x;
  }

  /** Makes the last glyph reach to a point a little further along its line. */
  widenTo(x: number, y: number): void {
    const run = this.runs.at(-1);
    if (!run) return;
    const last = lastOf(run.glyphs);
    const end = (x - run.x) * run.cos + (y - run.y) * run.sin;
    if (end > last.end && end < last.end + 2 * run.style.size) last.end = end;
  }

  /** A gap is no space when a cell's border stands in it, or a glyph that a fallback font drew at another time. */
  finish(rules: readonly Box[]): Run[] {
    const borders = rules.filter((rule) => !isHorizontal(rule));
    const starts = groupBy(this.runs, (run) => Math.round(run.y));
    const runs: Run[] = [];
    for (const run of this.runs) {
      const obstacles = run.style.angle === 0 && run.glyphs.length > 1 ? obstaclesIn(run, borders, starts) : [];
      const isOpen = (glyph: Glyph, before: Glyph): boolean =>
        glyph.gap < WORD_GAP || !obstacles.some((x) => x > before.end && x < glyph.start);
      for (const glyphs of obstacles.length > 0 ? stretches(run.glyphs, isOpen) : [run.glyphs])
        runs.push(closed(run, glyphs));
    }
    return runs;
  }

  private extend(text: string, x: number, y: number, advance: number, style: Style): boolean {
    const run = this.runs.at(-1);
    if (!run || run.isCutOff || !sameStyle(run.style, style)) return false;
    const last = lastOf(run.glyphs);
    const start = (x - run.x) * run.cos + (y - run.y) * run.sin;
    const offBaseline = Math.abs((y - run.y) * run.cos - (x - run.x) * run.sin) / style.size;
    const gap = (start - last.end) / style.size;
    if (offBaseline > 1 || gap > WIDEST_SPACE || gap < -1.5) return false;

    if (advance < 0.01 * style.size) {
      // A mark has no width and may be drawn anywhere over its letter.
      const spaced = this.afterSpace && gap > 0;
      run.glyphs.push({
        text,
        start: last.start,
        end: spaced ? start : last.end,
        gap: spaced ? gap : 0,
        afterSpace: spaced,
      });
      return true;
    }
    const composed = gap < -0.2 && (accented(last.text, text) ?? accented(text, last.text));
    if (composed) {
      Object.assign(last, { text: composed, end: Math.max(last.end, start + advance) });
      return true;
    }
    const overprinted = text === last.text && Math.abs(start - last.start) < Math.min(0.08 * style.size, advance / 2);
    if (offBaseline > 0.2 || start < last.start - 0.1 * style.size) return false;
    if (!overprinted) run.glyphs.push({ text, start, end: start + advance, gap, afterSpace: this.afterSpace });
    return true;
  }
}
