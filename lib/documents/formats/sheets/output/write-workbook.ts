import type { ConvertOptions, ReadResult } from '../../../types.js';
import type { Workbook } from '../workbook.js';
import { workbookToCsv } from './to-csv.js';
import { workbookToMarkdown } from './to-markdown.js';

export function writeWorkbook(workbook: Workbook, { tables }: ConvertOptions): ReadResult {
  const text = tables === 'csv' ? workbookToCsv(workbook) : workbookToMarkdown(workbook);
  return { text, warnings: [...workbook.warnings] };
}
