// What a file's name and content type say.
import { extname } from 'node:path';
import mime from 'mime-types';

export function extensionOfMimeType(mimeType: string | undefined): string {
  const extension = mimeType && mime.extension(mimeType);
  return extension ? `.${extension}` : '';
}

/** Empty when the end of the name is no extension, as in `1706.03762` or `Notes v1.2 final`. */
export function extensionOfName(filename = ''): string {
  const extension = extname(filename.trim()).toLowerCase();
  return /^\.\d?[a-z][a-z\d+]{0,9}$/.test(extension) ? extension : '';
}

export function charsetOf(contentType: string | undefined): string | undefined {
  return /;\s*charset\s*=\s*["']?([\w.:-]+)/i.exec(contentType ?? '')?.[1];
}
