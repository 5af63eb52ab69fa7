import { isRightToLeft, reorder } from './bidi.js';
import { shareLine } from './fragments.js';
import { boundsOf, type Box, horizontalOverlap, middleOf, type Run, widthOf } from './page.js';
import { type NonEmpty, prevailing, stretches } from './statistics.js';
import { BULLET, tidy } from './text.js';

export interface Line extends Box {
  /** From left to right. */
  fragments: NonEmpty<Run>;
  /** In reading order, with any bullet written as `•`. */
  text: string;
  size: number;
  bold: boolean;
  monospace: boolean;
  level?: number;
  /** Kept here by `piecesOf` once it has been asked. */
  pieces: Run[] | undefined;
}

function lineOf(fragments: NonEmpty<Run>, rightToLeft: boolean): Line {
  fragments.sort((a, b) => a.left - b.left);
  const main = widestOf(fragments);
  const { left, right } = boundsOf(fragments);
  const text = reorder(fragments.map((fragment) => fragment.text).join(' '), rightToLeft);
  return {
    left,
    right,
    top: main.top,
    bottom: main.bottom,
    fragments,
    text: tidy(/^[-–*]/.test(text) ? text : text.replace(BULLET, '• ')),
    size: main.size,
    bold: main.bold && (fragments.length === 1 || prevailing(fragments, (fragment) => fragment.bold) === true),
    monospace: fragments.every((fragment) => fragment.monospace),
    level: main.level,
    pieces: undefined,
  };
}

const widestOf = (fragments: NonEmpty<Run>): Run => fragments.reduce((a, b) => (widthOf(b) > widthOf(a) ? b : a));

/** In ems of the smaller type. */
const FAR_APART = 4;
const MUCH_LARGER = 1.5;

/** A large title is level with several lines of the address across the page from it, and belongs to none. */
function isTitleBeside(a: Run, b: Run): boolean {
  const [small, large] = a.size < b.size ? [a, b] : [b, a];
  return (
    large.size > MUCH_LARGER * small.size &&
    -horizontalOverlap(a, b) > FAR_APART * small.size &&
    /^\D*\p{L}{4}/u.test(large.text)
  );
}

/** The fragments of one column or cell as lines, from the top down. */
export function linesOf(fragments: readonly Run[]): Line[] {
  const rightToLeft = isRightToLeft(fragments);
  if (fragments.length === 1) return [lineOf([fragments[0] as Run], rightToLeft)].filter((line) => line.text);
  const sorted = fragments.toSorted((a, b) => middleOf(a) - middleOf(b));
  return stretches(
    sorted,
    (fragment, _, line) => shareLine(fragment, widestOf(line)) && !isTitleBeside(fragment, widestOf(line)),
  )
    .map((line) => lineOf(line, rightToLeft))
    .filter((line) => line.text);
}

/** Most cells are like this, and need no tidying. */
const PLAIN = /^\w+(?:[ ,.]\w+)*$/;

/** Line breaks are kept until the whole document's words can say which hyphens are real. */
export function textOf(fragments: readonly Run[]): string {
  const [only] = fragments;
  if (!only || (fragments.length === 1 && PLAIN.test(only.text))) return only?.text ?? '';
  return linesOf(fragments)
    .map((line) => line.text.replace(/^• (?=[☐☑☒□])/, ''))
    .join('\n');
}
