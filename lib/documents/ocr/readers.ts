import type { ReaderTable } from '../types.js';

export const readers: ReaderTable = {
  image: [
    { name: 'ocr', native: false, read: async (context) => (await import('./read-image.js')).readImage(context) },
  ],
};
