import type { TableBlock } from '../blocks.js';
import { type Line, linesOf } from '../lines.js';
import { boundsOf, type Box, holdsCentreOf, type Run } from '../page.js';
import { median, share } from '../statistics.js';
import { STARTS_LOWER, wordCount } from '../text.js';
import { replaceAligned } from './aligned-tables.js';
import { type Draft, draftOf, tableOf } from './draft.js';
import { isDate, isFigure } from './figures.js';
import { edgeOfNeighbour } from './neighbours.js';
import { hasCells, piecesOf } from './pieces.js';
import type { Ruling } from './ruling.js';
import { blocksSideBySide } from './side-by-side.js';
import { amountsIn, entriesByColumn, entryIn, figureColumnsOf } from './table-lines.js';
import { verdictOn } from './verdict.js';

/** The share of a table's lines with cells that must have an amount. */
const MOSTLY = 0.6;
/** The share of amounts beside which a sentence may be under way. A column of running text has more. */
const MID_SENTENCE = 0.5;

const endsInAmount = (line: Line): boolean =>
  line.fragments.length > 1 &&
  piecesOf(line)
    .slice(1)
    .slice(-2)
    .some(({ text }) => isFigure(text));

/** Whether these are items with their amounts and nothing else: no column of the page's text, and no second table. */
function isOneTable(draft: Draft): boolean {
  const { lines, width, header } = draft;
  const body = lines.slice(header);
  const figureColumns = figureColumnsOf(body);
  const anchors = body.filter((line) => amountsIn(line, figureColumns).length > 0);
  // The labels of totals stand in whatever column is next to their amounts.
  const items = body.filter(({ entries }) => entries.length !== 2 || entries[0]?.from === 0);
  const columns = entriesByColumn(items.some(({ entries }) => entries.length > 1) ? items : body);
  const isWordy = (column: number): boolean =>
    !figureColumns.has(column) &&
    median(columns.get(column)?.map(({ run }) => (isDate(run.text) ? 0 : wordCount(run.text))) ?? []) >= 2;
  const wordy = [...columns.keys()].filter(isWordy);
  const isMidSentence = (column: number): boolean =>
    share(anchors, (line) => {
      const text = entryIn(line, column)?.run.text ?? '';
      return STARTS_LOWER.test(text) && wordCount(text) > 4;
    }) > MID_SENTENCE;
  const headings = lines[header - 1]?.entries.map(({ run }) => run.text) ?? [];
  const hasLabelsAgain = [...columns.keys()].some(
    (column) => !figureColumns.has(column) && figureColumns.has(column - 1) && figureColumns.has(column + 1),
  );
  return (
    !(hasLabelsAgain && new Set(headings).size < headings.length) &&
    anchors.length > 0 &&
    anchors.length >= MOSTLY * body.filter(({ entries }) => entries.length > 1).length &&
    !wordy.includes(width - 1) &&
    ![...figureColumns].some(
      (column) => wordy.some((other) => other < column) && wordy.some((other) => other > column),
    ) &&
    !wordy.some(isMidSentence) &&
    (entriesByColumn(lines.slice(0, header)).size === width ||
      share(anchors, (line) => !!entryIn(line, 0)) > MOSTLY ||
      wordy.length === 1)
  );
}

/**
 * Takes the tables of items and amounts out of a page before it is cut into columns. Long descriptions look like a
 * column of text, and cutting beside them would part each item from its amount.
 */
export function amountTables(fragments: Run[], ruling: Ruling): { tables: TableBlock[]; rest: Run[] } {
  const lines = fragments.some(({ text }) => isFigure(text)) ? linesOf(fragments) : [];
  if (!lines.some(endsInAmount)) return { tables: [], rest: fragments };
  let leftPart: Box | undefined;
  let refused: Draft | undefined;
  const parts = replaceAligned<TableBlock>(lines, ruling, (candidate) => {
    if (share(candidate.filter(hasCells), endsInAmount) < MOSTLY / 2) return undefined;
    const draft = draftOf(candidate, ruling);
    // A table that was refused with its header must not be taken without it.
    if (refused?.header && refused.width === draft.width && refused.bottom === draft.bottom) return undefined;
    const verdict = verdictOn(draft, ruling);
    if (verdict === 'chart') return candidate;
    const edge = edgeOfNeighbour(draft, ruling);
    if (edge !== undefined) leftPart ??= { ...boundsOf([draft]), right: edge };
    const isTable = edge === undefined && isOneTable(draft) && !blocksSideBySide(draft) && verdict === 'table';
    if (!isTable) refused = draft;
    return isTable ? [tableOf(draft, ruling)] : undefined;
  });
  const beside = new Set(fragments.filter((run) => leftPart && holdsCentreOf(leftPart, run)));
  if (beside.size > 0 && beside.size < fragments.length) {
    const sides = [[...beside], fragments.filter((run) => !beside.has(run))].map((side) => amountTables(side, ruling));
    return { tables: sides.flatMap(({ tables }) => tables), rest: sides.flatMap(({ rest }) => rest) };
  }
  return {
    tables: parts.filter((part) => 'kind' in part),
    rest: parts.flatMap((part) => ('kind' in part ? [] : part.fragments)),
  };
}
