import { ServiceError } from '../errors.js';
import type { FileRecord, FileRecords } from '../records/file-records.js';
import type { RecordId } from '../records/record-keys.js';
import { shortLinkMinutes } from '../files/links.js';
import { clearRecord } from '../files/remove.js';
import type { FileStores } from '../files/stores.js';
import { findAndComplete, type CompletionParts } from './complete-file.js';
import { asOperation, type OperationScope } from './context.js';
import { fileReply, type FileReply } from './file-reply.js';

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

/** One caller's leaving must not fail the others that share its check, and a check is short. */
const NEVER = new AbortController().signal;

/** Identical checks that overlap share one set of store calls. */
function sharedCheck(ctx: CompletionParts, { hash, contextId }: RecordId): Promise<Check> {
  const running = checksByStore.get(ctx.records) ?? new Map<string, Promise<Check>>();
  checksByStore.set(ctx.records, running);
  // With this count in the key, a check made after a change here never gets an answer from before it.
  const key = JSON.stringify([hash, contextId, ctx.locks.released]);
  let check = running.get(key);
  if (!check) {
    const warnings = new Set<string>();
    check = findAndComplete({ ...ctx, signal: NEVER }, { hash, contextId }, warnings)
      .then((record) => ({ record, warnings }))
      .finally(() => running.delete(key));
    running.set(key, check);
  }
  return check;
}

function hashNotFound(hash: string): ServiceError {
  return new ServiceError('not_found', `Hash ${hash} not found`);
}

export function checkHash(
  ctx: OperationScope & CompletionParts,
  request: HashRequest & { shortLivedMinutes?: number },
): Promise<HashReply> {
  return asOperation(ctx, 'checkHash', request, async () => {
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
export function clearHash(
  ctx: OperationScope & FileStores,
  { hash, contextId, requestId }: HashRequest,
): Promise<string> {
  const id = { hash, contextId };
  return asOperation(ctx, 'clearHash', { requestId, contextId }, async () => {
    if (!(await clearRecord(ctx, id))) throw hashNotFound(hash);
    return `Hash ${hash} removed`;
  });
}
