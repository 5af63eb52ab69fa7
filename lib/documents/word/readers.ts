import { readFile } from 'node:fs/promises';
import { withZip } from '../containers/zip-archive.js';
import { anydocFallback } from '../office/anydoc.js';
import type { ReaderTable } from '../types.js';
import { readDoc } from './doc/read-doc.js';
import { openWordPackage } from './docx/package.js';
import { readDocx } from './docx/read-docx.js';
import { readOdt } from './read-odt.js';
import { rtfToMarkdown } from './rtf/read-rtf.js';

const anydoc = anydocFallback('Comments, headers, footers and equations may be missing.');

export const readers: ReaderTable = {
  docx: [
    {
      name: 'docx',
      native: false,
      read: ({ path }) => withZip(path, async (archive) => readDocx(await openWordPackage(archive))),
    },
    anydoc,
  ],
  doc: [{ name: 'doc', native: false, read: readDoc }, anydoc],
  rtf: [{ name: 'rtf', native: false, read: async ({ path }) => rtfToMarkdown(await readFile(path)) }, anydoc],
  odt: [{ name: 'odt', native: false, read: ({ path }) => withZip(path, readOdt) }, anydoc],
};
