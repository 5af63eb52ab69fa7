import { type TableRow, textOfCell } from '../blocks.js';
import { STARTS_LOWER } from '../text.js';
import { isValue } from './figures.js';

/** The share of distinct texts up to which the second column names the rows within a group, as `Count, Per cent` does. */
const REPEATING = 0.5;

/** A label beside a group of rows wraps down over them. It is made one cell that covers them all. */
export function withTallLabels(rows: TableRow[]): TableRow[] {
  const seconds = rows.map(({ cells }) => textOfCell(cells[1])).filter(Boolean);
  if (seconds.some(isValue) || new Set(seconds).size > REPEATING * seconds.length) return rows;
  let label: TableRow | undefined;
  for (const row of rows) {
    const [text, second] = [textOfCell(row.cells[0]), textOfCell(row.cells[1])];
    if (second === seconds[0] || !STARTS_LOWER.test(text)) label = second === seconds[0] ? row : undefined;
    else if (label)
      [label.cells[0], row.cells[0]] = [`${textOfCell(label.cells[0])}\n${text}`, { mergedWith: 'above' }];
  }
  return rows;
}
