import { anydocReader } from '../office/anydoc.js';
import type { ReaderTable } from '../types.js';

export const readers: ReaderTable = {
  docx: [anydocReader],
  doc: [anydocReader],
  rtf: [anydocReader],
  odt: [anydocReader],
};
