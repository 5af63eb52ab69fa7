import { inParallel } from '../../async/in-parallel.js';
import { LIFETIMES } from '../../limits.js';
import type { FoundRecord } from '../../records/file-records.js';
import { isSameId } from '../../records/record-keys.js';
import type { BlobInfo } from '../../storage/blob-store.js';
import { copiesOf } from '../record-copies.js';
import type { FileStores } from '../stores.js';
import { applyRetention } from './apply-retention.js';
import { keepsForGood, readHolder, type Holder } from './holders.js';
import { recordFrom } from './record-from-blobs.js';
import { entryFor, ownerOf } from './write-blob.js';

/**
 * One holder gives up a blob that others keep. The blob then names one of them as its owner, or `reindex` would bring
 * the leaver's record back. If it was permanent for the leaver alone, it starts a fresh 30 days.
 */
export async function handOver(ctx: FileStores, blob: BlobInfo, leaver: Holder, others: Holder[]): Promise<void> {
  const { name, facts } = blob;
  const permanent = others.find((holder) => keepsForGood(holder, name));
  const heir = permanent ?? others[0];
  if (!heir) return;
  await inParallel(others, ({ id }) => ctx.index.addBorrower(name, id));
  const isOwner = isSameId(leaver.id, ownerOf(facts));
  const isReleased = !permanent && keepsForGood(leaver, name);
  if (!isOwner && !isReleased) return;

  const { mirrorName } = heir.files.get(name)!;
  const owner = isOwner ? heir.id : (ownerOf(facts) ?? heir.id);
  const retention = permanent ? 'permanent' : 'temporary';
  const expiresAt = isReleased ? ctx.now() + LIFETIMES.temporaryMs : facts.expiresAt;
  if (isOwner) await ctx.index.claim(heir.id, [{ name, mirrorName }], retention);
  await applyRetention(ctx, [{ name, mirrorName, retention, facts: { ...owner, expiresAt } }]);
  if (!isOwner) return;
  await ctx.expiry.forget(entryFor(blob));
  await ctx.index.unlistBlob(leaver.id.contextId, name);
}

/**
 * A context can make a shared file permanent while it has no record of its own. Before the unscoped record goes or
 * turns temporary, each such context gets a record of its own, through which it can still find and delete the file.
 */
export async function giveRecordsToPinners(ctx: FileStores, { id, record }: FoundRecord): Promise<void> {
  if (id.contextId !== undefined || !record.permanent) return;
  const copies = copiesOf(ctx, record);
  const borrowers = (await inParallel(copies, ({ name }) => ctx.index.borrowersOf(name))).flat();
  const contextIds = new Set(borrowers.filter(({ hash }) => hash === id.hash).map(({ contextId }) => contextId));
  await inParallel([...contextIds], async (contextId) => {
    const pinner = await readHolder(ctx, { hash: id.hash, contextId });
    const pins = pinner.claims.filter(({ kind }) => kind === 'pinned');
    if (pins.length === 0 || pinner.records.length > 0) return;
    const blobs = (await inParallel(pins, ({ name }) => ctx.primary.stat(name))).filter((blob) => blob !== undefined);
    const own = await recordFrom(ctx, pinner.id, blobs, (name) => pinner.files.get(name)?.mirrorName);
    if (own) await ctx.records.create(pinner.id, { ...own, permanent: true, expiresAt: null });
    await ctx.index.claim(pinner.id, pins, 'permanent');
  });
}
