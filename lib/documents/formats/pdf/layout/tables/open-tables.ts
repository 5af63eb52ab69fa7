import type { LinesBlock, TableBlock } from '../blocks.js';
import { isHorizontal, joinedEndToEnd, SLACK } from '../grids.js';
import { type Line, linesOf } from '../lines.js';
import {
  boundsOf,
  type Box,
  holdsCentreOf,
  horizontalOverlap,
  middleOf,
  type Run,
  verticalOverlap,
  widthOf,
  withBox,
} from '../page.js';
import { share, stretches } from '../statistics.js';
import { CAPTION, SENTENCE_END, wordCount } from '../text.js';
import { blockOf } from './aligned-tables.js';
import { draftOf } from './draft.js';
import { isFigure } from './figures.js';
import { continuesCaption, hasCells } from './pieces.js';
import type { Ruling } from './ruling.js';

/** A line of a page's column takes this share of the rule's length, and a table has fewer than this share of such lines. */
const [PROSE_WIDTH, PROSE_LINES] = [0.28, 0.3];
/** In ems: the most white space between a table's rule and its text. */
const PADDING = 1.3;
/** The share by which the type of a caption differs from a table's, and the size of a note against it. */
const [OTHER_SIZE, SMALLER] = [0.13, 0.95];
/** The share of a table's lines that have cells at least; the others are wrapped text. */
const FEWEST_ROWS = 0.4;

/** What lies between a rule and the next of the same length. */
interface Slab extends Box {
  fragments: Run[];
  lines: Line[];
}

/** In points. */
const SHORTEST_RULE = 80;
/** In lines. */
const TALLEST_HEADER = 5;
/** Beyond this the lines are a plot or a staff. */
const MOST_RULES = 200;
/** In ems: the most white space between two rows. */
const ROW_GAP = 1.5;
/** This many rows, each between its own rules, are a table however long their cells are. */
const RULED_ROWS = 4;

function slabsOf(fragments: readonly Run[], rules: readonly Box[]): Slab[][] {
  const across = joinedEndToEnd(rules.filter(isHorizontal)).filter((rule) => widthOf(rule) > SHORTEST_RULE);
  if (across.length > MOST_RULES) return [];
  const families: Box[][] = [];
  for (const rule of across) {
    const isAlike = ([{ left, right } = rule]: Box[]): boolean =>
      Math.abs(left - rule.left) < SLACK && Math.abs(right - rule.right) < SLACK;
    if (!families.find(isAlike)?.push(rule)) families.push([rule]);
  }
  return families
    .filter((family) => family.length >= 3)
    .map((family) =>
      family.slice(1).map((below, index) => {
        const box = boundsOf([family[index] as Box, below]);
        const inside = fragments.filter(
          (run) => middleOf(run) > box.top && middleOf(run) < box.bottom && horizontalOverlap(run, box) > 0,
        );
        return withBox(box, { fragments: inside, lines: linesOf(inside) });
      }),
    );
}

/** The same rules also stand over and under columns of text, and around what lies between two tables. */
function holdsRows(slab: Slab): boolean {
  const { fragments, lines } = slab;
  const [first, last] = [lines[0], lines.at(-1)];
  if (!first || !last) return slab.bottom - slab.top < 3 * SLACK;
  const isProse = (run: Run): boolean => widthOf(run) > PROSE_WIDTH * widthOf(slab) && wordCount(run.text) > 4;
  return (
    Math.max(first.top - slab.top, slab.bottom - last.bottom) < PADDING * first.size &&
    fragments.every((run) => horizontalOverlap(run, slab) > widthOf(run) - 2 * run.size && !CAPTION.test(run.text)) &&
    (lines.length === 1
      ? hasCells(first) || !SENTENCE_END.test(first.text)
      : lines.some(hasCells) &&
        share(lines, (line) => line.left - slab.left < widthOf(slab) / 8 && line.fragments.every(isProse)) <
          PROSE_LINES) &&
    lines.every((line, index) => line.top - (lines[index - 1]?.bottom ?? slab.top) < 3 * line.size)
  );
}

const sameSize = ({ lines: [a] }: Slab, { lines: [b] }: Slab): boolean =>
  !a || !b || (hasCells(a) && hasCells(b)) || Math.abs(a.size - b.size) < OTHER_SIZE * Math.min(a.size, b.size);

/** The headings often have no rule over them, and the last row none under it. */
function withEnds(slabs: readonly Slab[], fragments: readonly Run[]): Line[] {
  const box = boundsOf(slabs);
  const lines = slabs.flatMap((slab) => slab.lines);
  const near = linesOf(fragments.filter((run) => horizontalOverlap(run, box) > 0 && !holdsCentreOf(box, run)));
  const belongs = (line: Line, inner: Line): boolean =>
    hasCells(line) &&
    line.left > box.left - line.size &&
    line.right < box.right + line.size &&
    -verticalOverlap(line, inner) < ROW_GAP * line.size &&
    line.fragments.every(
      (run) =>
        inner.fragments.filter((other) => horizontalOverlap(run, other) > 0).length <= 2 && wordCount(run.text) < 8,
    );
  for (const line of near.filter(({ top }) => top < box.top).reverse()) {
    const isEntry =
      line.fragments.some(({ text }) => text.endsWith(':')) ||
      (line.fragments.slice(1).some(({ text }) => isFigure(text)) &&
        !lines[0]?.fragments.some(({ text }) => isFigure(text)));
    if (isEntry || !belongs(line, lines[0] as Line) || continuesCaption(near[near.indexOf(line) - 1], line)) break;
    lines.unshift(line);
  }
  for (const line of near.filter(({ top }) => top > box.top)) {
    if (!belongs(line, lines.at(-1) as Line) || line.size < SMALLER * (lines.at(-1) as Line).size) break;
    lines.push(line);
  }
  return lines;
}

/**
 * Takes the tables out of a page that are ruled only across: above, below, and under the header, as in papers. Found
 * by alignment alone, such a table may be cut at the gutter of the columns under it, or take in its caption.
 */
export function openTables(fragments: Run[], ruling: Ruling): { tables: (TableBlock | LinesBlock)[]; rest: Run[] } {
  const tables: (TableBlock | LinesBlock)[] = [];
  const taken = new Set<Run>();
  for (const slabs of slabsOf(fragments, ruling.rules)) {
    for (const stack of stretches(
      slabs,
      (slab, above) => holdsRows(slab) && holdsRows(above) && sameSize(slab, above),
    )) {
      // A title or a note may have a rule of its own.
      const hasRows = (slab: Slab): boolean => slab.lines.some(hasCells);
      const kept = stack.slice(stack.findIndex(hasRows), stack.findLastIndex(hasRows) + 1);
      const header = kept[0]?.lines ?? [];
      if (kept.length < 2 || header.length > TALLEST_HEADER || header.every((line) => line.monospace)) continue;
      const lines = withEnds(
        kept,
        fragments.filter((run) => !taken.has(run)),
      );
      const inside = lines.flatMap((line) => line.fragments);
      if (
        inside.some((run) => taken.has(run)) ||
        (share(lines, hasCells) < FEWEST_ROWS && kept.filter(hasRows).length < RULED_ROWS)
      )
        continue;
      const table = blockOf(lines, draftOf(lines, ruling), ruling);
      if (!table) continue;
      tables.push(table);
      for (const run of inside) taken.add(run);
    }
  }
  return { tables, rest: fragments.filter((run) => !taken.has(run)) };
}
