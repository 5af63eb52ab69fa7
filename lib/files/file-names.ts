import { create as createDisposition } from 'content-disposition';
import type { FileType } from '../documents/types.js';
import { REQUEST_LIMITS } from '../limits.js';
import { extensionOf, withoutExtension } from '../storage/blob-names.js';
import type { BlobHeaders } from '../storage/types.js';

/** The user's name for a file, less any folder and control characters, and cut to length before its extension. */
export function displayName(given: string): string {
  const name = given
    .slice(Math.max(given.lastIndexOf('/'), given.lastIndexOf('\\')) + 1)
    .replace(/[\p{Cc}\p{Cs}]/gu, '')
    .trim();
  if (name.length <= REQUEST_LIMITS.filenameCharacters) return name;
  const extension = name.slice(withoutExtension(name).length);
  const stem = name.slice(0, REQUEST_LIMITS.filenameCharacters - extension.length);
  return stem.replace(/\p{Cs}$/u, '') + extension;
}

export function withExtension(filename: string, extension: string): string {
  return extensionOf(filename) === extension ? filename : displayName(withoutExtension(filename) + extension);
}

/** Types that a browser shows without running anything in them. Everything else is served as a download. */
export function isInert(contentType: string): boolean {
  return /^(audio\/|video\/|image\/(?!svg)|text\/(plain|markdown|csv)\b|application\/(pdf|json)\b)/i.test(contentType);
}

export function headersFor(
  { mimeType, charset }: Pick<FileType, 'mimeType' | 'charset'>,
  filename: string,
): BlobHeaders {
  const fallback = filename.replace(/[^ -~]|["\\%]/g, '_');
  return {
    contentType: charset ? `${mimeType}; charset=${charset}` : mimeType,
    contentDisposition: createDisposition(filename, { type: isInert(mimeType) ? 'inline' : 'attachment', fallback }),
  };
}
