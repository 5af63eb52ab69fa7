import { inParallel } from '../async/in-parallel.js';
import type { ExpiryEntry } from '../records/expiry-index.js';
import type { FileRecord, FoundRecord } from '../records/file-records.js';
import { derivedName } from '../storage/blob-names.js';
import type { BlobInfo } from '../storage/blob-store.js';
import type { Context } from '../operations/context.js';
import { copiesOf, copyOf, withRecordLock, type Copy } from './record-copies.js';
import { ownerOf, scheduleExpiry } from './store-blob.js';

/** Decides under the file's lock. A time means "not before then"; the blob is undefined when no store has it. */
export type Reprieve = (blob: BlobInfo | undefined) => Promise<number | undefined>;

/** The file, and if it is the record's current one, the converted version and extracts that go with it. */
function familyOf(ctx: Context, name: string, record: FileRecord | undefined): Copy[] {
  const copies = record ? copiesOf(ctx, record) : [];
  const own = copies.find((copy) => copy.name === name) ?? { name, mirrorName: name };
  if (copyOf(ctx, record)?.name !== name) return [own];
  const converted = copyOf(ctx, record?.converted)?.name;
  const isDerived = (copy: Copy): boolean => copy.name === converted || copy.name.startsWith(derivedName(name, ''));
  return [...copies.filter(isDerived), own];
}

/** False if the record turned permanent first. */
async function release(ctx: Context, found: FoundRecord, name: string): Promise<boolean> {
  const record = await ctx.records.update(found, (current) => {
    if (current.permanent) return current;
    if (copyOf(ctx, current)?.name === name) return undefined;
    const relatedFiles = current.relatedFiles?.filter((file) => file.name !== name);
    return relatedFiles?.length === current.relatedFiles?.length ? current : { ...current, relatedFiles };
  });
  return !record?.permanent;
}

async function removeLocked(ctx: Context, entry: ExpiryEntry, reprieve?: Reprieve): Promise<string[]> {
  const { primary, mirror } = ctx;
  const { name, owner } = entry;
  const records = owner ? await ctx.records.findEveryOwn(owner) : [];
  const holders = records.filter(({ record }) => copiesOf(ctx, record).some((copy) => copy.name === name));
  const family = familyOf(ctx, name, holders[0]?.record);
  const { mirrorName } = family.at(-1)!;

  const [inPrimary, tag] = await Promise.all([primary.stat(name), primary.retentionOf(name)]);
  // A direct upload that was never completed says whatever its sender chose, but a link cannot set a tag.
  if (inPrimary && tag === undefined) inPrimary.facts = {};
  if (inPrimary && !owner && ownerOf(inPrimary.facts)) {
    // Listed as a working file, but an upload by now: from here on it goes with its record, under that lock.
    await scheduleExpiry(ctx, name, inPrimary.facts);
    await ctx.expiry.forget(entry);
    return [];
  }
  const blob = inPrimary ?? (await mirror?.stat(mirrorName));
  const retention = inPrimary || holders.length > 0 ? tag : await mirror?.retentionOf(mirrorName);
  if (retention === 'permanent' || holders.some(({ record }) => record.permanent)) {
    // Otherwise the lifecycle policy would take a file whose record promises to keep it.
    if (tag === 'temporary') await primary.update(name, 'permanent', {});
    await ctx.expiry.forget(entry);
    return [];
  }
  const notBefore = await reprieve?.(blob);
  if (notBefore !== undefined) {
    await ctx.expiry.schedule(entry, notBefore);
    return [];
  }

  // The primary goes last: while it is there, a repeat of the call finds the rest.
  const removed: string[] = [];
  await inParallel(family, async (copy) => {
    if (mirror && (await mirror.delete(copy.mirrorName)) === 'deleted')
      removed.push(await mirror.urlOf(copy.mirrorName));
  });
  for (const holder of holders) if (!(await release(ctx, holder, name))) return [];
  for (const copy of family) {
    const outcome = await primary.delete(copy.name, { sparePermanent: copy.name === name });
    if (outcome === 'deleted') removed.push(await primary.urlOf(copy.name));
    await ctx.expiry.forget(copy.name === name ? entry : { name: copy.name, owner });
  }
  return removed;
}

/** Held while a blob that no record owns is removed or becomes an upload. */
export function withBlobLock<T>(ctx: Context, name: string, work: () => Promise<T>): Promise<T> {
  return ctx.locks.hold(['blob', name], work);
}

/**
 * Removes a file from both stores, with the record that points at it, unless it is permanent by its tag or by its
 * record. Returns the addresses of what was removed.
 */
export function removeUnlessPermanent(ctx: Context, entry: ExpiryEntry, reprieve?: Reprieve): Promise<string[]> {
  const remove = (): Promise<string[]> => removeLocked(ctx, entry, reprieve);
  return entry.owner ? withRecordLock(ctx, entry.owner, remove) : withBlobLock(ctx, entry.name, remove);
}

export function entryFor({ name, facts }: BlobInfo): ExpiryEntry {
  return { name, owner: ownerOf(facts) };
}
