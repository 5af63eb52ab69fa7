import { RIGHT_TO_LEFT, reversed } from '../layout/bidi.js';
import { isHorizontal } from '../layout/grids.js';
import { ASCENT, type Box, boxBetween, centreOf, grown, overlaps, type Run, WIDEST_SPACE } from '../layout/page.js';
import { groupBy } from '../layout/statistics.js';
import { Glyphs, WORD_GAP } from './glyphs.js';

export type Style = Pick<Run, 'size' | 'font' | 'bold' | 'monospace' | 'angle' | 'level'>;

interface OpenRun {
  style: Style;
  x: number;
  y: number;
  cos: number;
  sin: number;
  /** Its glyphs among those of the page: the first, and the one after the last. */
  from: number;
  to: number;
  isCutOff: boolean;
}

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

function closed({ style, x, y, cos, sin, isCutOff }: OpenRun, glyphs: Glyphs, from: number, to: number): Run {
  const start = glyphs.start(from);
  const length = glyphs.end(to - 1);
  const [above, below] = [style.size * ASCENT, style.size * (1 - ASCENT)];
  const { left, top, right, bottom } = boxBetween(
    x + start * cos + above * sin,
    y + start * sin - above * cos,
    x + length * cos - below * sin,
    y + length * sin + below * cos,
  );
  const { size, font, bold, monospace, angle, level } = style;
  const { text, spaces } = glyphs.spelled(from, to, size);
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
function obstaclesIn(
  run: OpenRun,
  glyphs: Glyphs,
  borders: readonly Box[],
  starts: ReadonlyMap<number, OpenRun[]>,
): number[] {
  const y = run.y - run.style.size / 3;
  let length: number | undefined;
  const obstacles: number[] = [];
  const note = (x: number): void => {
    length ??= glyphs.furthestStart(run.from, run.to);
    if (x > run.x && x < run.x + length) obstacles.push(x - run.x);
  };
  for (const rule of borders) if (rule.top < y && rule.bottom > y) note(centreOf(rule));
  for (const other of starts.get(Math.round(run.y)) ?? [])
    if (other !== run) note(other.x + glyphs.end(other.from) / 2);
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
  private readonly glyphs = new Glyphs();
  private afterSpace = false;
  /** What is left of the page for the glyphs that follow; those outside it are left out. */
  clip: Box | undefined;
  /** Some glyph was left out because it cannot be seen. */
  hidesText = false;

  add(characters: string, x: number, y: number, advance: number, style: Style): void {
    const code = characters.charCodeAt(0);
    if (characters === ' ' || ((code <= 0x20 || code >= 0xa0) && SPACES.test(characters))) {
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
    if (!this.extend(text, x, y, advance, style)) this.beginRun(text, x, y, advance, style);
    this.afterSpace = false;
    if (this.clip && style.angle === 0 && x + (1 - OVERHANG) * advance > this.clip.right)
      this.cutOffAt(this.clip.right);
  }

  private beginRun(text: string, x: number, y: number, advance: number, style: Style): void {
    const radians = (style.angle * Math.PI) / 180;
    const to = this.glyphs.push(text, 0, advance, 0, false);
    this.runs.push({ style, x, y, cos: Math.cos(radians), sin: Math.sin(radians), from: to - 1, to, isCutOff: false });
  }

  /** A printed sheet stops a long text in the middle of a letter, right against the next cell's. */
  private cutOffAt(edge: number): void {
    const run = this.runs.at(-1)!;
    run.isCutOff = true;
    this.glyphs.setEnd(run.to - 1, edge - run.x);
  }

  /** Makes the last glyph reach to a point a little further along its line. */
  widenTo(x: number, y: number): void {
    const run = this.runs.at(-1);
    if (!run) return;
    const reached = this.glyphs.end(run.to - 1);
    const end = (x - run.x) * run.cos + (y - run.y) * run.sin;
    if (end > reached && end < reached + 2 * run.style.size) this.glyphs.setEnd(run.to - 1, end);
  }

  /** A gap is no space when a cell's border stands in it, or a glyph that a fallback font drew at another time. */
  finish(rules: readonly Box[]): Run[] {
    const borders = rules.filter((rule) => !isHorizontal(rule));
    const starts = groupBy(this.runs, (run) => Math.round(run.y));
    const { glyphs } = this;
    const runs: Run[] = [];
    for (const run of this.runs) {
      const { style, to } = run;
      let { from } = run;
      const obstacles = style.angle === 0 && to - from > 1 ? obstaclesIn(run, glyphs, borders, starts) : [];
      for (let at = from + 1; at < to && obstacles.length > 0; at++) {
        if (glyphs.gap(at) < WORD_GAP || !obstacles.some((x) => x > glyphs.end(at - 1) && x < glyphs.start(at)))
          continue;
        runs.push(closed(run, glyphs, from, at));
        from = at;
      }
      runs.push(closed(run, glyphs, from, to));
    }
    return runs;
  }

  private extend(text: string, x: number, y: number, advance: number, style: Style): boolean {
    const { glyphs } = this;
    const run = this.runs.at(-1);
    if (!run || run.isCutOff || !sameStyle(run.style, style)) return false;
    const last = run.to - 1;
    const lastStart = glyphs.start(last);
    const lastEnd = glyphs.end(last);
    const start = (x - run.x) * run.cos + (y - run.y) * run.sin;
    const offBaseline = Math.abs((y - run.y) * run.cos - (x - run.x) * run.sin) / style.size;
    const gap = (start - lastEnd) / style.size;
    if (offBaseline > 1 || gap > WIDEST_SPACE || gap < -1.5) return false;

    if (advance < 0.01 * style.size) {
      // A mark has no width and may be drawn anywhere over its letter.
      const spaced = this.afterSpace && gap > 0;
      run.to = glyphs.push(text, lastStart, spaced ? start : lastEnd, spaced ? gap : 0, spaced);
      return true;
    }
    const composed = gap < -0.2 && (accented(glyphs.text(last), text) ?? accented(text, glyphs.text(last)));
    if (composed) {
      glyphs.setText(last, composed);
      glyphs.setEnd(last, Math.max(lastEnd, start + advance));
      return true;
    }
    const overprinted =
      Math.abs(start - lastStart) < Math.min(0.08 * style.size, advance / 2) && text === glyphs.text(last);
    if (offBaseline > 0.2 || start < lastStart - 0.1 * style.size) return false;
    if (!overprinted) run.to = glyphs.push(text, start, start + advance, gap, this.afterSpace);
    return true;
  }
}
