import { readFile } from 'node:fs/promises';
import type { BlockResult, ContainerContext, Reader } from '../../types.js';
import { anydocFallback } from '../office/anydoc.js';
import { compoundReader } from '../office/compound-reader.js';
import { withoutBarePictures } from '../office/margins.js';
import { withFlatOdf } from '../office/odf/flat.js';
import { zippedReader } from '../office/zipped-reader.js';
import { readDoc } from './doc/read-doc.js';
import { mammothReader } from './docx/mammoth.js';
import { openWordPackage } from './docx/package.js';
import { readDocx } from './docx/read-docx.js';
import { readOdt } from './read-odt.js';
import { readRtf } from './rtf/read-rtf.js';
import { readWordml } from './wordml/read-wordml.js';

/** anydoc comes second: it loses these, and finding the files free of them costs about the time that it saves. */
const anydoc = anydocFallback(
  'Comments, headers, footers, text boxes and equations may be missing, and deleted or hidden text may show.',
);

function plainFileReader(name: string, read: (bytes: Buffer) => BlockResult): Reader {
  return {
    name,
    native: false,
    read: async ({ path, options }) => withoutBarePictures(read(await readFile(path)), options),
  };
}

export const readers: Record<string, Reader<ContainerContext>[]> = {
  docx: [zippedReader('docx', async (archive) => readDocx(await openWordPackage(archive))), anydoc, mammothReader],
  doc: [compoundReader('doc', readDoc), anydoc],
  rtf: [plainFileReader('rtf', readRtf), anydoc],
  odt: [zippedReader('odt', readOdt), anydoc],
  fodt: [zippedReader('fodt', readOdt, withFlatOdf)],
  wordml: [plainFileReader('wordml', readWordml)],
};
