import { GAP, type Span } from '../../../model/index.js';
import { firstWhere } from '../row.js';
import type { Drawing, Sheet } from '../workbook.js';

/** A picture that fills its cell often laps into the next row and column. */
const OVERHANG = 1;

/** A picture laid over an empty cell of a table is that cell's content: a product's photo, or the icon of a status. */
export function movePicturesIntoCells(sheet: Sheet): void {
  if (!sheet.drawings.some((drawing) => 'picture' in drawing && drawing.over)) return;
  const { rows } = sheet;
  const firstRows = new Map<number, number>();
  for (const { index, columns } of rows)
    for (const column of columns) if (!firstRows.has(column)) firstRows.set(column, index);

  const cells = new Map<string, { top: number; left: number; pictures: Span[] }>();
  const takes = (drawing: Drawing): boolean => {
    if (!('picture' in drawing) || !drawing.over) return false;
    const { top, left, bottom, right } = drawing.over;
    const row = rows[firstWhere(rows, ({ index }) => index >= top)];
    const isUnderHeading = (firstRows.get(left) ?? top) < top;
    const isSmall = bottom - top <= OVERHANG && right - left <= OVERHANG;
    if (!isSmall || !isUnderHeading || row?.index !== top || row.columns.includes(left)) return false;
    const cell = cells.get(`${top} ${left}`) ?? { top, left, pictures: [] };
    cells.set(`${top} ${left}`, cell);
    cell.pictures.push(GAP, drawing.picture);
    return true;
  };
  for (const drawing of sheet.drawings.splice(0)) if (!takes(drawing)) sheet.drawings.push(drawing);
  for (const { top, left, pictures } of cells.values()) sheet.setCell(top, left, pictures);
}
