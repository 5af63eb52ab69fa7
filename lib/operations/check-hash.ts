import { ServiceError } from '../errors.js';
import type { FileRecord, FileRecords } from '../records/file-records.js';
import type { RecordId } from '../records/record-keys.js';
import { asOperation, type Context } from './context.js';
import { fileReply, type FileReply } from './file-reply.js';
import { shortLinkMinutes } from '../files/links.js';
import { withRecordLock } from '../files/record-copies.js';
import { verifyRecord } from '../files/verify-record.js';

export interface HashRequest extends RecordId {
  requestId?: string;
}

export interface HashReply extends FileReply {
  expiresInMinutes: number;
  timestamp?: string;
}

interface Check {
  record?: FileRecord;
  warnings: Set<string>;
}

const checksByStore = new WeakMap<FileRecords, Map<string, Promise<Check>>>();

/** Identical checks that overlap share one set of store calls. */
function sharedCheck(ctx: Context, { hash, contextId }: RecordId): Promise<Check> {
  const running = checksByStore.get(ctx.records) ?? new Map<string, Promise<Check>>();
  checksByStore.set(ctx.records, running);
  // With this count in the key, a check made after a change here never gets an answer from before it.
  const key = JSON.stringify([hash, contextId, ctx.locks.released]);
  let check = running.get(key);
  if (!check) {
    const warnings = new Set<string>();
    check = verifyRecord(ctx, { hash, contextId }, warnings)
      .then((record) => ({ record, warnings }))
      .finally(() => running.delete(key));
    running.set(key, check);
  }
  return check;
}

function hashNotFound(hash: string): ServiceError {
  return new ServiceError('not_found', `Hash ${hash} not found`);
}

export function checkHash(ctx: Context, request: HashRequest & { shortLivedMinutes?: number }): Promise<HashReply> {
  return asOperation(ctx, 'checkHash', request.requestId, async () => {
    const { record, warnings } = await sharedCheck(ctx, request);
    if (!record) throw hashNotFound(request.hash);
    const expiresInMinutes = shortLinkMinutes(ctx, request.shortLivedMinutes);
    const reply = await fileReply(ctx, record, warnings, expiresInMinutes);
    // Callers hand the top-level link to a model, so it leads to the version that a model can read.
    const shortLivedUrl = reply.converted?.shortLivedUrl ?? reply.shortLivedUrl;
    return { ...reply, hash: request.hash, shortLivedUrl, expiresInMinutes, timestamp: record.timestamp };
  });
}

/** The record goes and the file stays. */
export function clearHash(ctx: Context, { hash, contextId, requestId }: HashRequest): Promise<string> {
  const id = { hash, contextId };
  return asOperation(ctx, 'clearHash', requestId, async () => {
    if (!(await removeRecord(ctx, id))) throw hashNotFound(hash);
    return `Hash ${hash} removed`;
  });
}

export function removeRecord(ctx: Context, id: RecordId): Promise<boolean> {
  return withRecordLock(ctx, id, async () => {
    const records = await ctx.records.findEveryOwn(id);
    for (const found of records) await ctx.records.remove(found);
    return records.length > 0;
  });
}
