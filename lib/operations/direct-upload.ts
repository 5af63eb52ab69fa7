import { randomUUID } from 'node:crypto';
import { tooLarge } from '../async/byte-streams.js';
import { ServiceError } from '../errors.js';
import { LIFETIMES } from '../limits.js';
import type { FileRecord } from '../records/file-records.js';
import { serviceKey } from '../records/state-store.js';
import type { BlobInfo } from '../storage/blob-store.js';
import { asOperation, type Context } from './context.js';
import { displayName } from '../files/file-names.js';
import { fileReply, type FileReply } from './file-reply.js';
import { keepFile } from '../files/keep-file.js';
import { mustNotBeEmpty, openStored } from '../files/local-file.js';
import { newBlobName } from '../files/receive-file.js';
import { withBlobLock } from '../files/remove-file.js';
import { discardBlobs } from '../files/store-blob.js';

export interface UploadPlan {
  filename: string;
  /** When given, a blob of any other size is refused. */
  size?: number;
  hash?: string;
  contextId?: string;
  requestId?: string;
}

export interface UploadTicket {
  id: string;
  uploadUrl: string;
  method: 'PUT';
  headers: Record<string, string>;
  expiresAt: string;
  requestId: string;
}

interface Session extends UploadPlan {
  requestId: string;
  name: string;
  expiresAt: number;
  /** The blob has passed its checks, and a record may already point at it. */
  claimed?: boolean;
  /** Set on completion, so that a repeated call gives the same answer. */
  record?: FileRecord;
}

function saveSession(ctx: Context, id: string, session: Session): Promise<void> {
  return ctx.state.setValue(serviceKey('upload', id), JSON.stringify(session), LIFETIMES.uploadSessionMs);
}

/** Gives a link that writes one new blob straight into storage, past the Functions host and its size cap. */
export function beginUpload(ctx: Context, plan: UploadPlan): Promise<UploadTicket> {
  const { requestId = randomUUID(), size = 0 } = plan;
  return asOperation(ctx, 'beginUpload', undefined, async () => {
    const filename = displayName(plan.filename);
    if (!filename) throw new ServiceError('invalid_file', 'Invalid file: missing filename');
    if (size > ctx.config.maxFileBytes) throw tooLarge('The file', ctx.config.maxFileBytes);
    const id = randomUUID();
    const name = newBlobName(requestId, { filename });
    const [linkExpiresAt, expiresAt] = [ctx.now() + LIFETIMES.uploadLinkMs, ctx.now() + LIFETIMES.uploadSessionMs];
    await ctx.expiry.schedule({ name, awaitedUntil: expiresAt }, ctx.now() + LIFETIMES.workingMs);
    await saveSession(ctx, id, { ...plan, filename, requestId, name, expiresAt });
    const { url, headers } = await ctx.links.createLink(name, linkExpiresAt);
    return { id, uploadUrl: url, method: 'PUT', headers, expiresAt: new Date(linkExpiresAt).toISOString(), requestId };
  });
}

/** Checks the size and restarts the blob's clock, under the lock that cleanup would need to remove it. */
function claimBlob(ctx: Context, { name, size, claimed }: Session): Promise<BlobInfo> {
  return withBlobLock(ctx, name, async () => {
    const blob = await ctx.primary.stat(name);
    if (!blob) throw new ServiceError('conflict', 'Nothing has been uploaded to the link yet');
    if (claimed) return blob;
    try {
      mustNotBeEmpty(blob);
      if (blob.size > ctx.config.maxFileBytes) throw tooLarge('The file', ctx.config.maxFileBytes);
      if (size !== undefined && blob.size !== size) {
        throw new ServiceError('invalid_file', `Invalid file: ${size} bytes were announced but ${blob.size} arrived`);
      }
    } catch (error) {
      await discardBlobs(ctx, [name]);
      throw error;
    }
    // Described anew, because whoever had the link could set any metadata.
    const facts = { role: 'working', expiresAt: ctx.now() + LIFETIMES.workingMs } as const;
    await ctx.primary.update(name, 'temporary', facts, { contentType: blob.contentType });
    return blob;
  });
}

export function completeUpload(ctx: Context, id: string, late: Pick<UploadPlan, 'hash'>): Promise<FileReply> {
  return ctx.locks.once(['upload', id], ctx.signal, async () => {
    const session = JSON.parse((await ctx.state.getValue(serviceKey('upload', id))) ?? 'null') as Session | null;
    if (!session || session.expiresAt <= ctx.now()) throw new ServiceError('not_found', `Upload ${id} not found`);
    const { requestId, contextId, filename, hash = late.hash } = session;
    return asOperation(ctx, 'completeUpload', requestId, async () => {
      const warnings = new Set<string>();
      if (session.record) return fileReply(ctx, session.record, warnings);
      const blob = await claimBlob(ctx, session);
      await saveSession(ctx, id, { ...session, claimed: true });
      const record = await ctx.tempDisk.use(async (scratch) =>
        keepFile(ctx, await openStored(scratch, ctx.primary, blob, filename), { requestId, hash, contextId }, warnings),
      );
      await saveSession(ctx, id, { ...session, record });
      return fileReply(ctx, record, warnings);
    });
  });
}
