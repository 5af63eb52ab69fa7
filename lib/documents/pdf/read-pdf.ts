import { readFile } from 'node:fs/promises';
import type { ReadContext, ReadResult } from '../types.js';
import { openPdf } from './sources/open-pdf.js';

export async function readPdf(context: ReadContext): Promise<ReadResult> {
  const pdf = await openPdf(await readFile(context.path), context.options.password, 'text');
  try {
    const pages: string[] = [];
    for (let number = 1; number <= pdf.numPages; number++) {
      const { items } = await (await pdf.getPage(number)).getTextContent();
      const text = items.map((item) => ('str' in item ? item.str + (item.hasEOL ? '\n' : '') : '')).join('');
      pages.push(context.options.pageMarkers ? `<!-- page ${number} -->\n\n${text}` : text);
      context.progress(number, pdf.numPages);
    }
    return { text: pages.join('\n\n') };
  } finally {
    await pdf.destroy();
  }
}
