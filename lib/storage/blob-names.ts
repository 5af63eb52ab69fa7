import { posix } from 'node:path';
import { digest } from '../digest.js';

/** No request's folder starts with `~`, so no `requestId` can reach these. */
export const BUCKETS_FOLDER = '~buckets';
export const JOBS_FOLDER = '~jobs';

/** An id that is a plain name on every store is its own folder; any other gets a folder that stands for it. */
export function folderOf(requestId: string): string {
  const isPlain = /^[\w-][\w.-]{0,199}$/.test(requestId) && !requestId.endsWith('.');
  return isPlain ? requestId : `~${digest(requestId)}`;
}

export function folderOfBlob(name: string): string {
  return posix.dirname(name);
}

/** Lower case with its dot, or empty when the name has none that is safe in a key. */
export function extensionOf(filename: string | undefined): string {
  return /\.[a-z0-9]{1,16}$/i.exec(filename ?? '')?.[0].toLowerCase() ?? '';
}

export function withoutExtension(name: string): string {
  return name.slice(0, name.length - extensionOf(name).length);
}

/** Files made from a blob sit beside it, under its name and a suffix. */
export function derivedName(original: string, suffix: string): string {
  return `${withoutExtension(original)}-${suffix}`;
}

/** What a file and all that `derivedName` puts beside it have in common. */
export function stemOf(name: string): string {
  return withoutExtension(name).replace(/-(converted|extract-[\da-f]{32}(-\d+)?)$/, '');
}

export function isDerived(name: string): boolean {
  return stemOf(name) !== withoutExtension(name);
}

export function isValidBlobName(name: string): boolean {
  const isStep = (segment: string): boolean => segment === '' || segment === '.' || segment === '..';
  return name.length <= 1024 && !/[\p{Cc}\p{Cs}\\]/u.test(name) && !name.split('/').some(isStep);
}

export function encodeBlobName(name: string): string {
  return name.split('/').map(encodeURIComponent).join('/');
}

export function decodeBlobName(path: string): string | undefined {
  try {
    const name = decodeURIComponent(path);
    return isValidBlobName(name) ? name : undefined;
  } catch {
    return undefined;
  }
}
