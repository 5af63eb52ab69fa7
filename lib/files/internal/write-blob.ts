import { ignore, withDeadline } from '../../async/deadline.js';
import { inParallel } from '../../async/in-parallel.js';
import { hasCode } from '../../errors.js';
import { LIFETIMES } from '../../limits.js';
import { describeError } from '../../logger.js';
import type { ExpiryEntry } from '../../records/expiry-index.js';
import type { RecordId } from '../../records/record-keys.js';
import type { BlobFacts } from '../../storage/blob-facts.js';
import type { BlobBody, BlobDescription } from '../../storage/blob-store.js';
import type { BlobHeaders } from '../../storage/types.js';
import type { Uses } from '../stores.js';

const MIRROR_WARNING =
  'The GCS mirror is not available in time, so its copy of the file may be missing or out of date.';

export function ownerOf({ hash, contextId }: BlobFacts): RecordId | undefined {
  return hash === undefined ? undefined : { hash, contextId };
}

/** How the expiry index lists the blob. */
export function entryFor({ name, facts }: { name: string; facts: BlobFacts }): ExpiryEntry {
  const owner = ownerOf(facts);
  return owner ? { name, owner } : { name, contextId: facts.contextId };
}

/** A temporary blob stored now. Unless `facts` say otherwise, it lives as long as its role does. */
export function describeBlob(ctx: Uses<'now'>, headers: BlobHeaders, facts: BlobFacts): BlobDescription {
  const lifeMs = { working: LIFETIMES.workingMs, job: LIFETIMES.jobMs }[facts.role as string] ?? LIFETIMES.temporaryMs;
  return {
    contentType: headers.contentType,
    contentDisposition: headers.contentDisposition,
    retention: 'temporary',
    facts: { ...facts, storedAt: facts.storedAt ?? ctx.now(), expiresAt: facts.expiresAt ?? ctx.now() + lifeMs },
  };
}

export function scheduleExpiry(ctx: Uses<'expiry' | 'now'>, name: string, facts: BlobFacts): Promise<void> {
  return ctx.expiry.schedule(entryFor({ name, facts }), facts.expiresAt ?? ctx.now());
}

/** Lists the blob for cleanup and in its context before writing it, so that no crash leaves one that nothing reaches. */
export async function writeBlob(
  ctx: Uses<'primary' | 'expiry' | 'index' | 'now' | 'signal'>,
  name: string,
  body: BlobBody,
  description: BlobDescription,
): Promise<void> {
  const { facts } = description;
  await Promise.all([ctx.index.mustHaveRoom(), ctx.primary.mustHaveRoom()]);
  await Promise.all([scheduleExpiry(ctx, name, facts), ctx.index.listBlob(facts.contextId, name)]);
  await ctx.primary.put(name, body, description, ctx.signal);
  // An erase that ran during the write found no blob, and took the name off the context's list.
  await ctx.index.listBlob(facts.contextId, name);
}

/** Runs a step on the mirror. One that is down or slow adds a warning, fails nothing, and is not asked again. */
export async function tryMirror<T>(
  ctx: Uses<'log'>,
  warnings: Set<string>,
  step: () => Promise<T>,
): Promise<T | undefined> {
  if (warnings.has(MIRROR_WARNING)) return undefined;
  try {
    return await step();
  } catch (error) {
    if (!hasCode(error, 'store_unavailable', 'busy')) throw error;
    ctx.log.warn('The mirror failed', { error: describeError(error) });
    warnings.add(MIRROR_WARNING);
    return undefined;
  }
}

/** The copy's `gs://` address, if there is a mirror and it took the copy. */
export async function mirrorBlob(
  ctx: Uses<'mirror' | 'log' | 'signal'>,
  name: string,
  body: BlobBody,
  description: BlobDescription,
  warnings: Set<string>,
): Promise<string | undefined> {
  const { mirror } = ctx;
  if (!mirror) return undefined;
  return tryMirror(ctx, warnings, async () => {
    await mirror.put(name, body, description, ctx.signal);
    return mirror.urlOf(name);
  });
}

const DISCARD_WAIT_MS = 300;

/**
 * Takes back blobs that failed work had stored. The caller's error must not wait on a store that is down, and
 * whatever stays is in the expiry index.
 */
export async function discardBlobs(ctx: Uses<'primary' | 'mirror'>, names: string[], cause?: unknown): Promise<void> {
  const discarded = inParallel(names, (name) =>
    Promise.all([ctx.primary.delete(name).catch(ignore), ctx.mirror?.delete(name).catch(ignore)]),
  );
  if (!hasCode(cause, 'store_unavailable')) await discarded;
  else await withDeadline(discarded, DISCARD_WAIT_MS, () => cause).catch(ignore);
}
