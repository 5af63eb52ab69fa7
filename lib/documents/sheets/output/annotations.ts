import { chartToMarkdown } from '../../office/chart.js';
import { cellName } from '../address.js';
import { fillChartData } from '../chart-data.js';
import { HIDDEN_LABEL } from '../number-format.js';
import type { Comment, Drawing, Sheet, Workbook } from '../workbook.js';

const QUOTED_LENGTH = 40;

export const oneLine = (text: string): string => text.replace(/\s+/g, ' ').trim();

export function sheetTitle({ name, hidden }: Sheet): string {
  return oneLine(hidden ? `${name} ${HIDDEN_LABEL}` : name);
}

/** The output has no row numbers or column letters, so the cell is quoted as well as named. */
function placeOf({ row, column }: Comment, sheet: Sheet): string {
  const [cell] = sheet.cellsIn({ top: row, bottom: row, left: column, right: column });
  const characters = [...oneLine(cell?.text ?? '')];
  const quoted = characters.slice(0, QUOTED_LENGTH).join('') + (characters.length > QUOTED_LENGTH ? '…' : '');
  return cellName(row, column) + (quoted && ` ("${quoted}")`);
}

function commentText(comment: Comment, sheet: Sheet): string {
  const { author = '', date, isReply, text } = comment;
  const opening = isReply ? 'Reply' : `Comment on ${placeOf(comment, sheet)}`;
  const byline = [author && `author: ${author}`, date && `time: ${date}`].filter(Boolean).join(', ');
  // Excel starts a note with its author's name.
  const body = author && text.startsWith(`${author}:`) ? text.slice(author.length + 1) : text;
  return `${opening}${byline && ` [${byline}]`}: ${oneLine(body)}`;
}

function drawingText(drawing: Drawing, workbook: Workbook): string {
  if ('text' in drawing) return drawing.text.trim();
  if ('picture' in drawing) return drawing.picture ? `[Image: ${oneLine(drawing.picture)}]` : '[Image]';
  fillChartData(drawing.chart, workbook);
  return chartToMarkdown(drawing.chart);
}

/** A paragraph for each thing on the sheet that is not in a cell. */
export function annotationsOf(sheet: Sheet, workbook: Workbook): string[] {
  return [
    ...sheet.drawings.map((drawing) => drawingText(drawing, workbook)),
    ...sheet.comments
      .toSorted((a, b) => a.row - b.row || a.column - b.column)
      .map((comment) => commentText(comment, sheet)),
    ...[...sheet.marginTexts].map((text) => `Page header or footer: ${text}`),
  ].filter(Boolean);
}
