import { ServiceError } from '../errors.js';
import type { FileRecord } from '../records/file-records.js';
import type { RecordId } from '../records/record-keys.js';
import { mirrorNameIn } from '../storage/storage.js';
import type { Context } from '../operations/context.js';

/** Where one of a record's files is, or belongs, in each store. Older records use different names in the two. */
export interface Copy {
  name: string;
  mirrorName: string;
}

/** Undefined when the record points at neither our container nor our bucket. */
export function copyOf(
  ctx: Context,
  file: { url?: string; name?: string; gcs?: string } | undefined,
): Copy | undefined {
  const mirrorName = mirrorNameIn(ctx.config, file?.gcs);
  const name = file?.name ?? ctx.links.nameIn(file?.url ?? '') ?? mirrorName;
  return name === undefined ? undefined : { name, mirrorName: mirrorName ?? name };
}

/** Every file that shares the record's fate, the current one last. */
export function copiesOf(ctx: Context, record: FileRecord): Copy[] {
  return [...(record.relatedFiles ?? []), record.converted, record].flatMap((file) => copyOf(ctx, file) ?? []);
}

export function filenameOf(record: FileRecord): string {
  return record.displayFilename ?? record.filename ?? '';
}

/** Held for every change that involves both a record and its blobs. */
export function withRecordLock<T>(ctx: Context, { hash, contextId }: RecordId, work: () => Promise<T>): Promise<T> {
  return ctx.locks.hold(['record', hash, contextId], work);
}

export function fileNotFound(hash: string): ServiceError {
  return new ServiceError('not_found', `File with hash ${hash} not found`);
}
