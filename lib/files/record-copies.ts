import { ServiceError } from '../errors.js';
import type { Copy } from '../records/file-index.js';
import type { FileRecord } from '../records/file-records.js';
import { mirrorNameIn } from '../storage/storage.js';
import type { Uses } from './stores.js';

/** Undefined when the record points at neither our container nor our bucket. */
export function copyOf(
  ctx: Uses<'config' | 'links'>,
  file: { url?: string; name?: string; gcs?: string } | undefined,
): Copy | undefined {
  const mirrorName = mirrorNameIn(ctx.config, file?.gcs);
  const name = file?.name ?? ctx.links.nameIn(file?.url ?? '') ?? mirrorName;
  return name === undefined ? undefined : { name, mirrorName: mirrorName ?? name };
}

/** Every file that the record names, the current one last. */
export function copiesOf(ctx: Uses<'config' | 'links'>, record: FileRecord): Copy[] {
  return [...(record.relatedFiles ?? []), record.converted, record].flatMap((file) => copyOf(ctx, file) ?? []);
}

/** A blob of ours has the same name in both stores. */
export function copyNamed(name: string): Copy {
  return { name, mirrorName: name };
}

export function filenameOf(record: FileRecord): string {
  return record.displayFilename ?? record.filename ?? '';
}

export function fileNotFound(hash: string): ServiceError {
  return new ServiceError('not_found', `File with hash ${hash} not found`);
}

export function deletedMeanwhile(): ServiceError {
  return new ServiceError('conflict', 'The file was deleted by another call before this one had finished');
}
