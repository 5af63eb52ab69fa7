import { readFile } from 'node:fs/promises';
import { anydocFallback } from '../office/anydoc.js';
import { compoundReader } from '../office/compound-reader.js';
import { zippedReader } from '../office/zipped-reader.js';
import type { ContainerContext, ReaderTable } from '../../types.js';
import { readDoc } from './doc/read-doc.js';
import { mammothReader } from './docx/mammoth.js';
import { openWordPackage } from './docx/package.js';
import { readDocx } from './docx/read-docx.js';
import { readOdt } from './read-odt.js';
import { rtfToMarkdown } from './rtf/read-rtf.js';

/** anydoc comes second: it loses these, and finding the files free of them costs about the time that it saves. */
const anydoc = anydocFallback(
  'Comments, headers, footers, text boxes and equations may be missing, and deleted or hidden text may show.',
);

export const readers: ReaderTable<ContainerContext> = {
  docx: [zippedReader('docx', async (archive) => readDocx(await openWordPackage(archive))), anydoc, mammothReader],
  doc: [compoundReader('doc', readDoc), anydoc],
  rtf: [{ name: 'rtf', native: false, read: async ({ path }) => rtfToMarkdown(await readFile(path)) }, anydoc],
  odt: [zippedReader('odt', readOdt), anydoc],
};
