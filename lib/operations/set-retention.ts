import { ignore } from '../async/deadline.js';
import type { FileRecord, FoundRecord } from '../records/file-records.js';
import type { BlobFacts } from '../storage/blob-facts.js';
import type { Retention } from '../storage/types.js';
import type { HashRequest } from './check-hash.js';
import { asOperation, type Context } from './context.js';
import { applyRetention } from '../files/apply-retention.js';
import { fileReply, type FileReply } from './file-reply.js';
import { copiesOf, copyOf, fileNotFound, filenameOf, withRecordLock } from '../files/record-copies.js';
import { restoreCopy } from '../files/restore-copies.js';

export interface RetentionReply extends FileReply {
  retention: Retention;
}

async function retag(
  ctx: Context,
  found: FoundRecord,
  retention: Retention,
  warnings: Set<string>,
): Promise<FileRecord | undefined> {
  const { id, record } = found;
  const current = copyOf(ctx, record);
  if (!current) return undefined;
  // Blobs from the service we replace learn what they are here, so that their records can be rebuilt too.
  const factsOf = (name: string): BlobFacts => {
    if (name === current.name) return { role: 'original', filename: filenameOf(record) || undefined };
    return name === copyOf(ctx, record.converted)?.name ? { role: 'converted' } : {};
  };
  const copies = copiesOf(ctx, record).map((copy) => ({ ...copy, facts: factsOf(copy.name) }));
  if ((await applyRetention(ctx, id, copies, retention, warnings)).includes(current.name)) {
    if (!(await restoreCopy(ctx, found, current, 'original'))) return undefined;
    await applyRetention(ctx, id, copies.slice(-1), retention, warnings);
  }
  const changes = { permanent: retention === 'permanent', timestamp: new Date(ctx.now()).toISOString() };
  try {
    return await ctx.records.update(found, (latest) => ({ ...latest, ...changes }));
  } catch (error) {
    // The record may still say permanent, and then the lifecycle policy must not be free to take the file.
    if (record.permanent) await ctx.primary.update(current.name, 'permanent', {}).catch(ignore);
    throw error;
  }
}

export function setRetention(ctx: Context, request: HashRequest & { retention: Retention }): Promise<RetentionReply> {
  const { hash, contextId, retention } = request;
  return asOperation(ctx, 'setRetention', request.requestId, async () => {
    // A context may keep a shared file, but never give it up on behalf of the others.
    const id = retention === 'permanent' ? (await ctx.records.find({ hash, contextId }))?.id : { hash, contextId };
    const warnings = new Set<string>();
    const record =
      id &&
      (await withRecordLock(ctx, id, async () => {
        const found = await ctx.records.findOwn(id);
        return found && retag(ctx, found, retention, warnings);
      }));
    if (!record) throw fileNotFound(hash);
    return {
      ...(await fileReply(ctx, record, warnings)),
      hash,
      retention,
      message: `File retention set to ${retention}`,
    };
  });
}
