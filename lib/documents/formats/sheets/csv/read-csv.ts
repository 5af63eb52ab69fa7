import { readText } from '../../../text/read-text.js';
import type { ReadContext, ReadResult } from '../../../types.js';
import { blocksOf } from '../output/layout.js';
import { cellsToMarkdown } from '../output/to-markdown.js';
import { byteProgress } from '../progress.js';
import { Workbook, type Sheet } from '../workbook.js';
import { detectDelimiter } from './delimiter.js';
import { csvRecords } from './records.js';

/** Excel's own way to name the delimiter, on a line before the data. */
const SEP_LINE = /^"?sep=([^\n])"?[,;\t ]*\n/i;
/** MS-DOS programs end a file with this character. */
const END_OF_FILE = '\x1a';

async function readRecords(context: ReadContext): Promise<{ sheet: Sheet; warnings: string[] }> {
  const { text, warnings } = await readText(context);
  const [sepLine = '', named] = SEP_LINE.exec(text) ?? [];
  const data = text.slice(sepLine.length, text.endsWith(END_OF_FILE) ? -1 : undefined);
  const delimiter = named ?? detectDelimiter(data, /\.(tsv|tab)$/i.test(context.filename ?? '') ? '\t' : ',');
  const sheet = new Workbook().addSheet('');
  const advance = byteProgress(context, data.length);
  let [row, position, width, afterBlankLine] = [0, 0, 0, false];
  for (const { fields, end } of csvRecords(data, delimiter)) {
    const isBlankLine = fields.length === 1 && fields[0]!.trim() === '';
    if (!isBlankLine) {
      // A blank line parts two tables only when their widths differ: some programs write one after every record.
      row += afterBlankLine && fields.length !== width ? 2 : 1;
      fields.forEach((field, column) => sheet.setCell(row, column, field));
      width = fields.length;
    }
    afterBlankLine = isBlankLine;
    advance(end - position);
    position = end;
  }
  return { sheet, warnings };
}

export async function readCsv(context: ReadContext): Promise<ReadResult> {
  if (context.options.tables === 'csv') return readText(context);
  const { sheet, warnings } = await readRecords(context);
  // A record is one row whatever gaps it has, so no tables are sought side by side.
  return { text: cellsToMarkdown(blocksOf(sheet.rows, sheet, 0), sheet), warnings };
}
