import { inParallel } from '../../async/in-parallel.js';
import type { Claim, Copy } from '../../records/file-index.js';
import type { FoundRecord } from '../../records/file-records.js';
import { isSameId, type RecordId } from '../../records/record-keys.js';
import { isDerived, stemOf } from '../../storage/blob-names.js';
import { copiesOf, copyOf } from '../record-copies.js';
import type { Uses } from '../stores.js';

type HolderStores = Uses<'config' | 'links' | 'records' | 'index'>;

/** A hash in one context, with everything that it holds. Several holders can have the same blob. */
export interface Holder {
  id: RecordId;
  /** In both layouts, or under the unscoped and the legacy key. */
  records: FoundRecord[];
  claims: Claim[];
  /** What its records name and what it has claimed, by name. */
  files: Map<string, Copy & { isPermanent: boolean }>;
}

export async function readHolder(ctx: HolderStores, id: RecordId): Promise<Holder> {
  const [records, claims] = await Promise.all([ctx.records.findEveryOwn(id), ctx.index.claimsOf(id)]);
  const files: Holder['files'] = new Map();
  for (const { kind, ...copy } of claims) files.set(copy.name, { ...copy, isPermanent: kind !== 'temporary' });
  // A record overrules a claim, because Cortex may have changed it. Of two records, a permanent one wins.
  for (const { record } of records.toSorted((a, b) => Number(!!a.record.permanent) - Number(!!b.record.permanent))) {
    for (const copy of copiesOf(ctx, record)) files.set(copy.name, { ...copy, isPermanent: !!record.permanent });
  }
  return { id, records, claims, files };
}

/**
 * Everyone who may hold the blob: the given ids, those that are known to have borrowed it, and the unscoped record of
 * each hash. Cortex writes a borrower's record straight into Redis, so each candidate has to be read.
 */
export async function candidatesFor(ctx: HolderStores, name: string, ids: (RecordId | undefined)[]): Promise<Holder[]> {
  const known = [...ids.filter((id) => id !== undefined), ...(await ctx.index.borrowersOf(name))];
  const all = [...known, ...known.map(({ hash }) => ({ hash, contextId: undefined }))];
  const distinct = new Map(all.map(({ hash, contextId }) => [JSON.stringify([hash, contextId]), { hash, contextId }]));
  return inParallel([...distinct.values()], (id) => readHolder(ctx, id));
}

export function othersHolding(candidates: Holder[], name: string, id: RecordId): Holder[] {
  return candidates.filter((holder) => holder.files.has(name) && !isSameId(holder.id, id));
}

export function keepsForGood({ files }: Holder, name: string): boolean {
  return files.get(name)?.isPermanent === true;
}

/** What the holder has that was made from the file: its converted version, extracts and their pictures. */
export function derivedFrom(ctx: Uses<'config' | 'links'>, { records, files }: Holder, name: string): Copy[] {
  if (isDerived(name)) return [];
  // The service we replace gave a converted file a name of its own.
  const converted = records.flatMap(({ record }) =>
    copyOf(ctx, record)?.name === name ? (copyOf(ctx, record.converted)?.name ?? []) : [],
  );
  const isMadeFrom = (other: string): boolean =>
    other !== name && (converted.includes(other) || (isDerived(other) && stemOf(other) === stemOf(name)));
  return [...files.values()].filter((file) => isMadeFrom(file.name));
}

/** Removes a record. What it named is claimed first, so that a delete by its hash can still reach those files. */
export async function retireRecord(ctx: HolderStores, found: FoundRecord): Promise<void> {
  const { id, record } = found;
  await ctx.index.claim(id, copiesOf(ctx, record), record.permanent ? 'permanent' : 'temporary');
  await ctx.records.remove(found);
}

export async function unlistIfEmpty(ctx: HolderStores, id: RecordId): Promise<void> {
  if (id.contextId === undefined) return;
  const { records, claims } = await readHolder(ctx, id);
  if (records.length + claims.length === 0) await ctx.index.unlistHash(id);
}
