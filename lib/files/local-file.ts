import { tooLarge } from '../async/byte-streams.js';
import { detectType } from '../documents/detect-type.js';
import type { FileType, SourceFile } from '../documents/types.js';
import { ServiceError } from '../errors.js';
import { DOCUMENT_LIMITS, REQUEST_LIMITS } from '../limits.js';
import type { BlobFacts } from '../storage/blob-facts.js';
import type { BlobBody, BlobInfo, BlobStore } from '../storage/blob-store.js';
import type { Scratch } from '../temp-disk.js';

/** A file at hand. Of a large stored file, only the start may be on disk. */
export interface LocalFile extends SourceFile {
  filename: string;
  size: number;
  type: FileType;
  isWhole: boolean;
  stored?: { store: BlobStore; name: string; facts?: BlobFacts };
  scratch: Scratch;
}

/** Enough to tell a recording from a document. */
const SAMPLE_BYTES = 2 ** 20;

export async function identify(file: Omit<LocalFile, 'type'>): Promise<LocalFile> {
  return { ...file, type: await detectType(file) };
}

export function mustNotBeEmpty({ size }: { size: number }): void {
  if (size === 0) throw new ServiceError('invalid_file', 'Invalid file: file is empty');
}

export async function openStored(
  scratch: Scratch,
  store: BlobStore,
  blob: BlobInfo,
  filename?: string,
): Promise<LocalFile> {
  const { name, size, contentType } = blob;
  const isWhole = size <= REQUEST_LIMITS.spoolBytes;
  const { path } = await scratch.save(store.read(name, isWhole ? undefined : { start: 0, end: SAMPLE_BYTES - 1 }));
  filename ??= blob.facts.filename ?? name.slice(name.lastIndexOf('/') + 1);
  return identify({ path, size, filename, contentType, isWhole, stored: { store, name, facts: blob.facts }, scratch });
}

/** The file with all its bytes on disk. */
export async function wholeFile(file: LocalFile, maxBytes: number = DOCUMENT_LIMITS.fileBytes): Promise<LocalFile> {
  if (file.isWhole || !file.stored) return file;
  if (file.size > maxBytes) throw tooLarge('The document', maxBytes);
  const { path } = await file.scratch.save(file.stored.store.read(file.stored.name));
  return identify({ ...file, path, isWhole: true });
}

export function bodyOf({ path, size, isWhole, stored }: LocalFile): BlobBody {
  return isWhole || !stored ? { path, size } : stored.store.read(stored.name);
}
