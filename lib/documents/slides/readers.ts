import { withZip } from '../containers/zip-archive.js';
import { anydocFallback } from '../office/anydoc.js';
import type { Reader, ReaderTable } from '../types.js';
import { readPpt } from './ppt/read-ppt.js';
import { readPptx } from './pptx/read-pptx.js';
import { readOdp } from './read-odp.js';

const zipped = (name: string, read: typeof readPptx): Reader => ({
  name,
  native: false,
  read: (context) => withZip(context.path, (archive) => read(archive, context)),
});

/** anydoc comes second because it runs slides together, shows hidden ones as visible and drops comments. */
const anydoc = anydocFallback('Slide boundaries, hidden-slide labels, comments and equations may be missing.');

export const readers: ReaderTable = {
  pptx: [zipped('pptx', readPptx), anydoc],
  ppt: [{ name: 'ppt', native: false, read: readPpt }, anydoc],
  odp: [zipped('odp', readOdp), anydoc],
};
