import type { Table, Row as TableRow } from '../../../model/blocks.js';
import { plainText, spansOf, webAddress, type Inline } from '../../../model/index.js';
import { cellName } from '../address.js';
import type { Budget } from '../budget.js';
import { HIDDEN_LABEL } from '../number-format.js';
import { cellsOf, firstWhere, usedColumns, type Row } from '../row.js';
import type { Sheet } from '../workbook.js';

/** A merged cell longer than this is a sentence, which gains nothing from standing in each of its columns. */
const REPEATED_ACROSS_LENGTH = 60;

export interface GridSettings {
  budget: Budget;
  keepsLinks: boolean;
}

interface Merge {
  content: Inline;
  from: number;
  to: number;
  bottom: number;
}

/** A place in the workbook or a file on its author's disk is not a link that a reader could follow, but it is named. */
function linked(content: Inline, url: string): Inline {
  const plain = plainText(content);
  if (url === plain || url === `mailto:${plain}`) return content;
  const spans = spansOf(content);
  return webAddress(url) ? spans.map((span) => ({ ...span, link: url })) : [...spans, { text: ` (${url})` }];
}

function* records(
  rows: Row[],
  columns: number[],
  width: number,
  sheet: Sheet,
  keepsLinks: boolean,
): Generator<TableRow> {
  const positions = new Map(columns.map((column, position) => [column, position]));
  const unlabelled = new Set(columns.filter((column) => sheet.hiddenColumns.has(column)));
  let open: Merge[] = [];
  for (const row of rows) {
    const cells = new Array<Inline>(width).fill('');
    if (open.length > 0) open = open.filter(({ bottom }) => bottom >= row.index);
    const [links, merges] = [keepsLinks ? sheet.links.inRow(row.index) : undefined, sheet.merges.inRow(row.index)];
    cellsOf(row).forEach((own, at) => {
      const column = row.columns[at]!;
      const [from, url, merge] = [positions.get(column)!, links?.get(column), merges?.get(column)];
      const content = url ? linked(own, url) : own;
      const isHidden = unlabelled.size > 0 && unlabelled.delete(column);
      cells[from] = isHidden ? [...spansOf(content), { text: ` ${HIDDEN_LABEL}` }] : content;
      if (!merge) return;
      const isBanner = row.columns.length === 1 && from === 0;
      const repeatsAcross = !isBanner && plainText(content).length <= REPEATED_ACROSS_LENGTH;
      const to = repeatsAcross ? firstWhere(columns, (other) => other > merge.right) : from + 1;
      open.push({ content, from, to, bottom: merge.bottom });
    });
    for (const { content, from, to } of open) for (let at = from; at < to; at++) cells[at] ||= content;
    if (sheet.hiddenRows.has(row.index)) cells[width - 1] = HIDDEN_LABEL;
    yield { cells, sheetRow: row.index + 1 };
  }
}

/** The rows as a table, less the columns in which no cell begins. Each row is laid out only when it is written. */
export function sheetTable(rows: Row[], sheet: Sheet, { budget, keepsLinks }: GridSettings): Table {
  const columns = usedColumns(rows);
  const width = columns.length + (rows.some(({ index }) => sheet.hiddenRows.has(index)) ? 1 : 0);
  budget.spend(width * rows.length, 0);
  const [first, last] = [cellName(rows[0]!.index, columns[0]!), cellName(rows.at(-1)!.index, columns.at(-1)!)];
  const place = { range: first === last ? first : `${first}:${last}` };
  return {
    type: 'table',
    width,
    place,
    rows: { [Symbol.iterator]: () => records(rows, columns, width, sheet, keepsLinks) },
  };
}
