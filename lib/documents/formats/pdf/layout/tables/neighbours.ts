// What stands beside a table and lines up with its rows by chance: a side bar, a paragraph, or a second table.
import { boundsOf, type Box, centreOf, grown, middleOf, overlaps, widthOf } from '../page.js';
import { groupBy, share } from '../statistics.js';
import { STARTS_LOWER, wordCount } from '../text.js';
import type { Draft } from './draft.js';
import { isFigure } from './figures.js';
import type { Ruling } from './ruling.js';
import { entryIn, extentsOf, figureColumnsOf, type TableLine } from './table-lines.js';

/** The share of rows with figures that must have a name of their own for the first column to be something else. */
const NAMED = 0.3;
/** The share of labels beside which a sentence must be under way for a column to be running text. */
const MID_SENTENCE = 0.6;
/** A line of running text fills this share of its column, with more than this many words. */
const [FULL_LINE, FEW_WORDS] = [0.8, 5];
/** In ems: the lines of a paragraph are no further apart. */
const WIDEST_LEADING = 0.6;

/** In a table, a passage begins beside its label. A column of text runs on past whatever stands beside it. */
export function runsPastLabels(lines: readonly TableLine[], column: number, width: number): boolean {
  const isLabelled = (line: TableLine): boolean => /^\p{Lu}/u.test(entryIn(line, 0)?.run.text ?? '');
  const verdicts = lines.flatMap((line, index) => {
    const run = entryIn(line, column)?.run;
    const above = entryIn(
      lines.slice(Math.max(0, index - 2), index).findLast((other) => entryIn(other, column)),
      column,
    )?.run;
    if (!run || !above || !isLabelled(line) || wordCount(above.text) <= 2) return [];
    const isFull = widthOf(above) > FULL_LINE * width && wordCount(above.text) > FEW_WORDS;
    return (
      isFull && !line.isDivided && STARTS_LOWER.test(run.text) && run.top - above.bottom < WIDEST_LEADING * run.size
    );
  });
  return verdicts.length > 1 && share(verdicts, Boolean) > MID_SENTENCE;
}

/** No rule reaches a side bar, and the items have names of their own. */
function edgeOfSideBar(
  { lines, header }: Draft,
  [first]: readonly Box[],
  dividers: readonly Box[],
): number | undefined {
  if (!first || dividers.length === 0 || !dividers.every((rule) => rule.left > first.right)) return undefined;
  const edge = boundsOf(dividers).left;
  const hasName = ({ entries }: TableLine): boolean =>
    entries.some(({ run }) => run.left > edge && wordCount(run.text) > 1);
  return share(
    lines.slice(header).filter(({ entries }) => entries.some(({ run }) => isFigure(run.text))),
    hasName,
  ) > NAMED
    ? edge
    : undefined;
}

/** Two tables have a rule each, side by side, and each has labels of its own. */
function edgeBetweenTables({ lines }: Draft, columns: readonly Box[], dividers: readonly Box[]): number | undefined {
  const figureColumns = figureColumnsOf(lines);
  const columnsOver = (rule: Box): number[] =>
    [...columns.keys()].filter(
      (at) => centreOf(columns[at] as Box) > rule.left && centreOf(columns[at] as Box) < rule.right,
    );
  const isTable = (rule: Box): boolean => {
    const [first = 0, ...others] = columnsOver(rule);
    return !figureColumns.has(first) && others.some((column) => figureColumns.has(column));
  };
  for (const [left, right] of groupBy(dividers, (rule) => Math.round(middleOf(rule))).values()) {
    if (!left || !right || !isTable(left) || !isTable(right)) continue;
    const edge = (Math.min(left.right, right.right) + Math.max(left.left, right.left)) / 2;
    if (!dividers.some((rule) => rule.left < edge && rule.right > edge)) return edge;
  }
  return undefined;
}

/** Where to cut lines that hold a table and something else, if they do. */
export function edgeOfNeighbour(draft: Draft, ruling: Ruling): number | undefined {
  const { lines, width } = draft;
  const columns = extentsOf(lines, width);
  const last = columns[width - 1] as Box;
  if (width > 2 && figureColumnsOf(lines).has(width - 2) && runsPastLabels(lines, width - 1, widthOf(last)))
    return last.left - 1;
  const dividers = ruling.dividers.filter((rule) => overlaps(grown(rule, 1), draft));
  return edgeOfSideBar(draft, columns, dividers) ?? edgeBetweenTables(draft, columns, dividers);
}
