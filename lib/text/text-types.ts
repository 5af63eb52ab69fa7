import { familyOf } from '../documents/registry.js';
import type { FileType, Format } from '../documents/types.js';

export type TextType = Pick<FileType, 'extension' | 'mimeType' | 'charset'>;

export const MARKDOWN: TextType = { extension: '.md', mimeType: 'text/markdown', charset: 'utf-8' };

export function isWorkbook(format: Format | undefined): boolean {
  return familyOf(format) === 'sheets';
}

export function isWordOrSlides(format: Format | undefined): boolean {
  return familyOf(format) === 'word' || familyOf(format) === 'slides';
}

/** What the text of such a file is when tables are kept as CSV. */
export function textTypeFor({ format, extension, mimeType }: FileType): TextType {
  if (isWorkbook(format)) return { extension: '.csv', mimeType: 'text/csv', charset: 'utf-8' };
  return format === 'text' || format === 'csv'
    ? { extension: extension || '.txt', mimeType, charset: 'utf-8' }
    : MARKDOWN;
}
