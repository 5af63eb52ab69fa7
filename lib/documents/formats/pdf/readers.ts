import type { ReaderTable } from '../../types.js';

/** One reader, because the engine is chosen page by page; the result names the engines that took part. */
export const readers: ReaderTable = {
  pdf: [{ name: 'pdfjs', native: false, read: async (context) => (await import('./read-pdf.js')).readPdf(context) }],
};
