import { anydocReader } from '../office/anydoc.js';
import type { ReaderTable } from '../types.js';

export const readers: ReaderTable = {
  pptx: [anydocReader],
  ppt: [anydocReader],
  odp: [anydocReader],
};
