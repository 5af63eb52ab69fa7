import type { ExpiryEntry } from '../../records/expiry-index.js';
import type { RecordId } from '../../records/record-keys.js';
import { stemOf } from '../../storage/blob-names.js';
import type { Uses } from '../stores.js';

/** Held for every change to a record or its files. It covers the hash in all contexts, as they may share one blob. */
export function withHashLock<T>(ctx: Uses<'locks'>, { hash }: RecordId, work: () => Promise<T>): Promise<T> {
  return ctx.locks.hold(['hash', hash], work);
}

/** A blob without a hash is locked by its name, together with what was derived from it. */
export function withFileLock<T>(ctx: Uses<'locks'>, { name, owner }: ExpiryEntry, work: () => Promise<T>): Promise<T> {
  return owner ? withHashLock(ctx, owner, work) : ctx.locks.hold(['blob', stemOf(name)], work);
}
