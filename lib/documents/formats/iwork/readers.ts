import type { ReaderTable } from '../../types.js';
export const readers: ReaderTable = {};
