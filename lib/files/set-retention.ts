import { ignore } from '../async/deadline.js';
import { inParallel } from '../async/in-parallel.js';
import { LIFETIMES } from '../limits.js';
import type { Copy } from '../records/file-index.js';
import type { FileRecord, FoundRecord } from '../records/file-records.js';
import { isSameId, type RecordId } from '../records/record-keys.js';
import type { BlobFacts } from '../storage/blob-facts.js';
import type { Retention } from '../storage/types.js';
import { applyRetention, type Tagging } from './internal/apply-retention.js';
import { withHashLock } from './internal/file-locks.js';
import { giveRecordsToPinners } from './internal/hand-over.js';
import { candidatesFor, derivedFrom, keepsForGood, othersHolding, readHolder } from './internal/holders.js';
import { restoreCopy } from './internal/restore-copies.js';
import { ownerOf } from './internal/write-blob.js';
import { copiesOf, copyOf, filenameOf } from './record-copies.js';
import type { FileStores } from './stores.js';

/** What the record names, and the pictures of its extracts, which it only claims. The current file is last. */
async function filesOf(ctx: FileStores, { id, record }: FoundRecord): Promise<Copy[]> {
  const [holder, named] = [await readHolder(ctx, id), copiesOf(ctx, record)];
  const derived = named.flatMap(({ name }) => derivedFrom(ctx, holder, name));
  return [...derived.filter((copy) => !named.some(({ name }) => name === copy.name)), ...named];
}

/** Blobs from the service we replace learn what they are here, so that their records can be rebuilt too. */
function introduction(ctx: FileStores, { id, record }: FoundRecord, name: string): BlobFacts {
  if (name === copyOf(ctx, record)?.name) return { ...id, role: 'original', filename: filenameOf(record) || undefined };
  return name === copyOf(ctx, record.converted)?.name ? { ...id, role: 'converted' } : id;
}

/** A shared blob stays permanent while someone else wants it so. Only a record that wanted it so can take that back. */
async function isKeptForOthers(ctx: FileStores, found: FoundRecord, name: string, owner?: RecordId): Promise<boolean> {
  const others = othersHolding(await candidatesFor(ctx, name, [found.id, owner]), name, found.id);
  if (others.some((other) => keepsForGood(other, name))) return true;
  return others.length > 0 && !found.record.permanent && (await ctx.primary.retentionOf(name)) === 'permanent';
}

async function planTagging(ctx: FileStores, found: FoundRecord, copy: Copy, expiresAt?: number): Promise<Tagging> {
  const { name } = copy;
  const owner = ownerOf((await ctx.primary.stat(name))?.facts ?? {});
  if (!isSameId(found.id, owner)) await ctx.index.addBorrower(name, found.id);
  const isTemporary = expiresAt !== undefined && !(await isKeptForOthers(ctx, found, name, owner));
  const facts = { ...(owner ?? introduction(ctx, found, name)), expiresAt };
  return { ...copy, retention: isTemporary ? 'temporary' : 'permanent', facts };
}

async function retag(
  ctx: FileStores,
  found: FoundRecord,
  retention: Retention,
  warnings: Set<string>,
): Promise<FileRecord | undefined> {
  const current = copyOf(ctx, found.record);
  if (!current || !(await restoreCopy(ctx, found, current, 'original'))) return undefined;
  const expiresAt = retention === 'temporary' ? ctx.now() + LIFETIMES.temporaryMs : undefined;
  if (retention === 'temporary') await giveRecordsToPinners(ctx, found);
  const files = await filesOf(ctx, found);
  await applyRetention(ctx, await inParallel(files, (copy) => planTagging(ctx, found, copy, expiresAt)), warnings);
  const changes = {
    permanent: retention === 'permanent',
    expiresAt: expiresAt === undefined ? null : new Date(expiresAt).toISOString(),
    timestamp: new Date(ctx.now()).toISOString(),
  };
  try {
    await ctx.index.claim(found.id, files, retention);
    return await ctx.records.update(found, (latest) => ({ ...latest, ...changes }));
  } catch (error) {
    // The record may still say permanent, and then the lifecycle policy must not be free to take the file.
    if (found.record.permanent) await ctx.primary.update(current.name, 'permanent', {}).catch(ignore);
    throw error;
  }
}

/** The record as it then is, or undefined when there is none or its file is gone. */
export function changeRetention(
  ctx: FileStores,
  id: RecordId,
  retention: Retention,
  warnings: Set<string>,
): Promise<FileRecord | undefined> {
  return withHashLock(ctx, id, async () => {
    // A context may keep a shared file, but never give it up on behalf of the others.
    const found = await (retention === 'permanent' ? ctx.records.find(id) : ctx.records.findOwn(id));
    const record = found && (await retag(ctx, found, retention, warnings));
    if (!record || isSameId(id, found.id)) return record;
    const pinned = [copyOf(ctx, record.converted), copyOf(ctx, record)].filter((copy) => copy !== undefined);
    await inParallel(pinned, ({ name }) => ctx.index.addBorrower(name, id));
    await ctx.index.claim(id, pinned, 'pinned');
    return record;
  });
}
