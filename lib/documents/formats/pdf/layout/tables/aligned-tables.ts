import { HARD_BREAK, type LinesBlock, type TableBlock } from '../blocks.js';
import type { Line } from '../lines.js';
import { boundsOf, type Box, type Run } from '../page.js';
import { share } from '../statistics.js';
import { type Draft, draftOf, tableOf } from './draft.js';
import { extentOf } from './extent.js';
import { isFigure } from './figures.js';
import { continuesCaption, hasCells, piecesOf } from './pieces.js';
import type { Ruling } from './ruling.js';
import { blocksSideBySide } from './side-by-side.js';
import { verdictOn } from './verdict.js';

/** Blocks of text that stand next to each other, each to be laid out on its own. */
interface SideBySide {
  kind: 'side by side';
  blocks: Run[][];
}

export type Aligned = TableBlock | LinesBlock | SideBySide;

/** A stray first line or two may hide a table; trying every start would take quadratic time. */
const MOST_FALSE_STARTS = 3;
/** The share of fixed-width lines above which they are a listing, unless they end in figures as a till's do. */
const MOSTLY = 0.7;

/**
 * Offers each stretch of lines that could be a table to `read`, and puts what that returns in their place.
 * If it returns nothing, the stretch is tried again without its first line.
 */
export function replaceAligned<T>(
  lines: readonly Line[],
  ruling: Ruling,
  read: (candidate: Line[]) => (Line | T)[] | undefined,
): (Line | T)[] {
  const result: (Line | T)[] = [];
  let [done, failures] = [0, 0];
  for (let index = 0; index < lines.length; index++) {
    if (!hasCells(lines[index] as Line) || continuesCaption(lines[index - 1], lines[index] as Line)) continue;
    const [start, end] = extentOf(lines, done, index, ruling);
    const found = end - start > 1 ? read(lines.slice(start, end)) : undefined;
    failures = found || end - start === 1 ? 0 : failures + 1;
    if (found) {
      result.push(...lines.slice(done, start), ...found);
      done = end;
    }
    if (found || failures > MOST_FALSE_STARTS) index = end - 1;
  }
  return [...result, ...lines.slice(done)];
}

export function blockOf(
  lines: readonly Line[],
  draft: Draft,
  ruling: Ruling,
  verdict = verdictOn(draft, ruling),
): TableBlock | LinesBlock | undefined {
  if (verdict === 'text' || verdict === 'chart') return undefined;
  return verdict === 'table'
    ? tableOf(draft, ruling)
    : { kind: 'lines', ...boundsOf(lines), text: lines.map(({ text }) => text).join(HARD_BREAK) };
}

const goesOnUnder = (block: Box, line: Line): boolean =>
  Math.abs(block.left - line.left) < 1 && line.top - block.bottom < line.size / 2;

/** Replaces the lines of a column that line up in cells with tables. */
export function withAlignedTables(
  lines: readonly Line[],
  ruling: Ruling,
  isCode: (line: Line) => boolean,
): (Line | Aligned)[] {
  const parts = replaceAligned<Aligned>(lines, ruling, (candidate) => {
    const endsInFigure = (line: Line): boolean => hasCells(line) && isFigure(piecesOf(line).at(-1)?.text ?? '');
    if (share(candidate, isCode) > MOSTLY && share(candidate, endsInFigure) < 0.5) return undefined;
    const draft = draftOf(candidate, ruling);
    const blocks = blocksSideBySide(draft);
    if (blocks) return [{ kind: 'side by side', blocks }];
    const verdict = verdictOn(draft, ruling);
    const block = blockOf(candidate, draft, ruling, verdict);
    return block ? [block] : verdict === 'chart' ? candidate : undefined;
  });
  // The longer of two blocks side by side goes on alone.
  let open: SideBySide | undefined;
  return parts.filter((part) => {
    if ('kind' in part) open = part.kind === 'side by side' ? part : undefined;
    else {
      const block = open?.blocks.find((runs) => goesOnUnder(boundsOf(runs), part));
      if (block) return !block.push(...part.fragments);
      open = undefined;
    }
    return true;
  });
}
