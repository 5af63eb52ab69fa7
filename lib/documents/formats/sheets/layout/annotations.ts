import {
  asFurniture,
  asNote,
  GAP,
  oneLine,
  paragraph,
  placed,
  plainText,
  spansOf,
  type Block,
  type Inline,
  type Span,
} from '../../../model/index.js';
import { inlinePlain } from '../../../writers/plain.js';
import { chartBlocks } from '../../office/chart.js';
import { cellName } from '../address.js';
import { fillChartData } from '../chart-data.js';
import type { Comment, Drawing, Sheet, Workbook } from '../workbook.js';

const QUOTED_LENGTH = 40;

/** The output has no row numbers or column letters, so the cell is quoted as well as named. */
function cellLabel({ row, column }: Comment, sheet: Sheet): string {
  const [cell] = sheet.cellsIn({ top: row, bottom: row, left: column, right: column });
  const characters = [...oneLine(inlinePlain(cell?.content ?? ''))];
  const quoted = characters.slice(0, QUOTED_LENGTH).join('') + (characters.length > QUOTED_LENGTH ? '…' : '');
  return cellName(row, column) + (quoted && ` ("${quoted}")`);
}

/** Excel starts a note with its author's name. */
function withoutAuthor(text: Inline, author: string): Span[] {
  let left = author && plainText(text).startsWith(`${author}:`) ? author.length + 1 : 0;
  return spansOf(text).map((span) => {
    const kept = span.text.slice(left);
    left -= span.text.length - kept.length;
    return { ...span, text: kept.replace(/\s+/g, ' ') };
  });
}

function commentBlocks(comment: Comment, sheet: Sheet): Block[] {
  const { row, column, author = '', date, isReply, text } = comment;
  const opening = isReply ? 'Reply' : `Comment on ${cellLabel(comment, sheet)}`;
  const byline = [author && `author: ${author}`, date && `time: ${date}`].filter(Boolean).join(', ');
  const content = [{ text: `${opening}${byline && ` [${byline}]`}:` }, GAP, ...withoutAuthor(text, author)];
  return placed(asNote(paragraph(content)), { range: cellName(row, column) });
}

function drawingBlocks(drawing: Drawing, workbook: Workbook): Block[] {
  if ('blocks' in drawing) return drawing.blocks;
  if ('picture' in drawing) return paragraph([drawing.picture]);
  fillChartData(drawing.chart, workbook);
  return chartBlocks(drawing.chart);
}

/** Each thing on the sheet that is not in a cell. */
export function annotationsOf(sheet: Sheet, workbook: Workbook): Block[] {
  const comments = sheet.comments.toSorted((a, b) => a.row - b.row || a.column - b.column);
  return [
    ...sheet.drawings.flatMap((drawing) => drawingBlocks(drawing, workbook)),
    ...comments.flatMap((comment) => commentBlocks(comment, sheet)),
    ...asFurniture([...sheet.marginTexts].flatMap((text) => paragraph(`Page header or footer: ${text}`))),
  ];
}
