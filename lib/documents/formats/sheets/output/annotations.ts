import type { XmlElement } from '../../../containers/xml.js';
import { cellName } from '../address.js';
import { fillChartData } from '../chart-data.js';
import { HIDDEN_LABEL } from '../number-format.js';
import type { Comment, Drawing, Sheet, Workbook } from '../workbook.js';

const QUOTED_LENGTH = 40;

const oneLine = (text: string): string => text.replace(/\s+/g, ' ').trim();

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

/** How one output format writes plain text, finished Markdown and a chart. */
export interface AnnotationWriter {
  text(text: string): string;
  markdown(markdown: string): string;
  chart(chart: XmlElement): string;
}

function drawingText(drawing: Drawing, workbook: Workbook, write: AnnotationWriter): string {
  if ('text' in drawing) return drawing.text.trim() && write.text(drawing.text.trim());
  if ('markdown' in drawing) return drawing.markdown && write.markdown(drawing.markdown);
  fillChartData(drawing.chart, workbook);
  return write.chart(drawing.chart);
}

/** Each thing on the sheet that is not in a cell. */
export function annotationsOf(sheet: Sheet, workbook: Workbook, write: AnnotationWriter): string[] {
  const comments = sheet.comments.toSorted((a, b) => a.row - b.row || a.column - b.column);
  return [
    ...sheet.drawings.map((drawing) => drawingText(drawing, workbook, write)),
    ...comments.map((comment) => write.text(commentText(comment, sheet))),
    ...[...sheet.marginTexts].map((text) => write.text(`Page header or footer: ${text}`)),
  ].filter(Boolean);
}
