import type { ContainerContext, Reader } from '../../types.js';
import { anydocFallback } from '../office/anydoc.js';
import { compoundReader } from '../office/compound-reader.js';
import { withFlatOdf } from '../office/odf/flat.js';
import { zippedReader } from '../office/zipped-reader.js';
import { readPpt } from './ppt/read-ppt.js';
import { readPptx } from './pptx/read-pptx.js';
import { readOdp } from './read-odp.js';

/** anydoc comes second because it runs slides together, shows hidden ones as visible and drops comments. */
const anydoc = anydocFallback('Slide boundaries, hidden-slide labels, comments and equations may be missing.');

export const readers: Record<string, Reader<ContainerContext>[]> = {
  pptx: [zippedReader('pptx', readPptx), anydoc],
  ppt: [compoundReader('ppt', readPpt), anydoc],
  odp: [zippedReader('odp', readOdp), anydoc],
  fodp: [zippedReader('fodp', readOdp, withFlatOdf)],
};
