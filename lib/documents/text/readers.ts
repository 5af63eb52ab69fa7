import type { ReaderTable } from '../types.js';
import { readText } from './read-text.js';

export const readers: ReaderTable = { text: [{ name: 'text', native: false, read: readText }] };
