import { inParallel } from '../async/in-parallel.js';
import { folderOf } from '../storage/blob-names.js';
import type { BlobStore } from '../storage/blob-store.js';
import { removeRecord, type HashRequest } from './check-hash.js';
import { asOperation, type Context } from './context.js';
import { copiesOf, fileNotFound, filenameOf, withRecordLock } from '../files/record-copies.js';
import { entryFor, removeUnlessPermanent } from '../files/remove-file.js';

interface Deletion {
  provider: 'primary' | 'backup';
  result: string;
}

export interface HashDeleteReply {
  message: string;
  deleted: { hash: string; filename: string; displayFilename: string; deleted: Deletion[] };
}

async function deleteFrom(store: BlobStore, provider: Deletion['provider'], names: string[]): Promise<Deletion[]> {
  const deletions = await inParallel([...new Set(names)], async (name) =>
    (await store.delete(name)) === 'deleted' ? [{ provider, result: await store.urlOf(name) }] : [],
  );
  return deletions.flat();
}

/** Removes permanent files too. The record goes last, so a delete that half fails can be repeated. */
export function deleteByHash(ctx: Context, { hash, contextId }: HashRequest): Promise<HashDeleteReply> {
  const owner = { hash, contextId };
  return asOperation(ctx, 'delete', undefined, () =>
    withRecordLock(ctx, owner, async () => {
      const records = await ctx.records.findEveryOwn(owner);
      if (!records[0]) throw fileNotFound(hash);
      const copies = records.flatMap(({ record }) => copiesOf(ctx, record));
      const [names, mirrorNames] = [copies.map((copy) => copy.name), copies.map((copy) => copy.mirrorName)];
      // A delete sent to a frozen store would still be carried out when it wakes, after we had reported a failure.
      await Promise.all([ctx.primary.ping(), ctx.mirror?.ping()]);
      const backup = ctx.mirror ? await deleteFrom(ctx.mirror, 'backup', mirrorNames) : [];
      const primary = await deleteFrom(ctx.primary, 'primary', names);
      await inParallel(names, (name) => ctx.expiry.forget({ name, owner }));
      for (const found of records) await ctx.records.remove(found);
      const filename = filenameOf(records[0].record);
      return {
        message: `File with hash ${hash} deleted successfully`,
        deleted: { hash, filename, displayFilename: filename, deleted: [...primary, ...backup] },
      };
    }),
  );
}

/** Empties the request's folder in both stores, sparing permanent files. Returns the addresses of what was removed. */
export function deleteByRequest(
  ctx: Context,
  request: Partial<HashRequest> & { requestId: string },
): Promise<string[]> {
  const { requestId, hash, contextId } = request;
  return asOperation(ctx, 'delete', requestId, async () => {
    const folder = folderOf(requestId);
    const [primary, mirrored = []] = await Promise.all([ctx.primary.list(folder), ctx.mirror?.list(folder)]);
    const blobs = new Map([...mirrored, ...primary].map((blob) => [blob.name, blob]));
    const removed = await inParallel([...blobs.values()], (blob) => removeUnlessPermanent(ctx, entryFor(blob)));
    if (hash !== undefined) await removeRecord(ctx, { hash, contextId });
    return removed.flat();
  });
}
