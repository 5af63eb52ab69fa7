import { verbatim } from '../../../model/index.js';
import { readText } from '../../../text/read-text.js';
import type { ReadContext, BlockResult } from '../../../types.js';
import { Budget } from '../budget.js';
import { regionsOf } from '../layout/regions.js';
import { regionBlocks } from '../layout/workbook-blocks.js';
import { byteProgress } from '../progress.js';
import { Workbook, type Sheet } from '../workbook.js';
import { detectDelimiter } from './delimiter.js';
import { csvRecords } from './records.js';

/** Excel's own way to name the delimiter, on a line before the data. */
const SEP_LINE = /^"?sep=([^\n])"?[,;\t ]*\n/i;
/** MS-DOS programs end a file with this character. */
const END_OF_FILE = '\x1a';

async function readRecords(context: ReadContext): Promise<{ sheet: Sheet; warnings: string[]; hasTrueRows: boolean }> {
  const { text, warnings } = await readText(context);
  const [sepLine = '', named] = SEP_LINE.exec(text) ?? [];
  const data = text.slice(sepLine.length, text.endsWith(END_OF_FILE) ? -1 : undefined);
  const delimiter = named ?? detectDelimiter(data, /\.(tsv|tab)$/i.test(context.filename ?? '') ? '\t' : ',');
  const sheet = new Workbook().addSheet('');
  const advance = byteProgress(context, data.length);
  let [row, position, width, afterBlankLine] = [-1, 0, 0, false];
  let [records, hasTrueRows] = [0, true];
  for (const { fields, end } of csvRecords(data, delimiter)) {
    const isBlankLine = fields.length === 1 && fields[0]!.trim() === '';
    if (!isBlankLine) {
      // A blank line parts two tables only when their widths differ: some programs write one after every record.
      row += afterBlankLine && fields.length !== width ? 2 : 1;
      fields.forEach((field, column) => sheet.setCell(row, column, field));
      width = fields.length;
      hasTrueRows &&= row === records;
    }
    records++;
    afterBlankLine = isBlankLine;
    advance(end - position);
    position = end;
  }
  return { sheet, warnings, hasTrueRows };
}

export async function readCsv(context: ReadContext): Promise<BlockResult> {
  if (context.options.tables === 'csv') {
    const { text, warnings } = await readText(context);
    return { blocks: verbatim(text, 'plain'), warnings };
  }
  const { sheet, warnings, hasTrueRows } = await readRecords(context);
  // A record is one row whatever gaps it has, so no tables are sought side by side.
  const blocks = regionBlocks(regionsOf(sheet.rows, sheet, 0), sheet, { budget: new Budget(), keepsLinks: false });
  // Where blank lines were closed up, a range would not be the one that a spreadsheet shows.
  return { blocks: hasTrueRows ? blocks : blocks.map((block) => ({ ...block, place: undefined })), warnings };
}
