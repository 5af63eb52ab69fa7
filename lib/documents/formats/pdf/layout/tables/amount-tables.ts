import type { TableBlock } from '../blocks.js';
import { type Line, linesOf } from '../lines.js';
import { horizontalOverlap, middleOf, type Run } from '../page.js';
import { median, share } from '../statistics.js';
import { STARTS_LOWER, wordCount } from '../text.js';
import { replaceAligned } from './aligned-tables.js';
import { type Draft, draftOf, tableOf } from './draft.js';
import { isDate, isFigure } from './figures.js';
import { hasCells, piecesOf } from './pieces.js';
import type { Ruling } from './ruling.js';
import { blocksSideBySide } from './side-by-side.js';
import { amountsIn, entriesByColumn, entryIn, extentsOf, figureColumnsOf } from './table-lines.js';
import { verdictOn } from './verdict.js';

/** The share of a table's lines with cells that must have an amount. */
const MOSTLY = 0.6;
/** The share of amounts beside which a sentence may be under way. A column of running text has more. */
const MID_SENTENCE = 0.5;

const endsInAmount = (line: Line): boolean =>
  line.fragments.length > 1 &&
  piecesOf(line)
    .slice(-2)
    .some(({ text }) => isFigure(text));

/** Whether these are items with their amounts and nothing else: no column of the page's text, and no second table. */
function isOneTable(draft: Draft, ruling: Ruling): boolean {
  const { lines, width, header } = draft;
  const body = lines.slice(header);
  const figureColumns = figureColumnsOf(body);
  const anchors = body.filter((line) => amountsIn(line, figureColumns).length > 0);
  const columns = entriesByColumn(body);
  const isWordy = (column: number): boolean =>
    !figureColumns.has(column) &&
    median(columns.get(column)?.map(({ run }) => (isDate(run.text) ? 0 : wordCount(run.text))) ?? []) >= 2;
  const wordy = [...columns.keys()].filter(isWordy);
  const isMidSentence = (column: number): boolean =>
    share(anchors, (line) => {
      const text = entryIn(line, column)?.run.text ?? '';
      return STARTS_LOWER.test(text) && wordCount(text) > 4;
    }) > MID_SENTENCE;
  const [first] = extentsOf(lines, width);
  const dividers = ruling.dividers.filter(
    (rule) => middleOf(rule) > draft.top && middleOf(rule) < draft.bottom && horizontalOverlap(rule, draft) > 0,
  );
  const isBesideTable =
    !!first &&
    header > 0 &&
    dividers.length > 1 &&
    dividers.every((rule) => rule.left > first.right) &&
    wordy.length > 1;
  return (
    anchors.length > 0 &&
    anchors.length >= MOSTLY * body.filter(({ entries }) => entries.length > 1).length &&
    !wordy.includes(width - 1) &&
    ![...figureColumns].some(
      (column) => wordy.some((other) => other < column) && wordy.some((other) => other > column),
    ) &&
    !wordy.some(isMidSentence) &&
    !isBesideTable &&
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
  const parts = replaceAligned(lines, ruling, (candidate) => {
    if (share(candidate.filter(hasCells), endsInAmount) < 0.3) return undefined;
    const draft = draftOf(candidate, ruling);
    const isTable = isOneTable(draft, ruling) && !blocksSideBySide(draft) && verdictOn(draft, ruling) === 'table';
    return isTable ? tableOf(draft, ruling) : undefined;
  });
  return {
    tables: parts.filter((part) => 'kind' in part),
    rest: parts.flatMap((part) => ('kind' in part ? [] : part.fragments)),
  };
}
