import { randomUUID } from 'node:crypto';
import { tooLarge } from '../async/byte-streams.js';
import { ServiceError } from '../errors.js';
import { LIFETIMES } from '../limits.js';
import type { FileRecord } from '../records/file-records.js';
import { serviceKey } from '../records/state-store.js';
import { acceptBlob, awaitBlob } from '../files/direct-blobs.js';
import { displayName } from '../files/file-names.js';
import { openStored } from '../files/local-file.js';
import { newBlobName } from '../files/receive-file.js';
import type { IntakeStores } from '../files/stores.js';
import { keepAndComplete, type CompletionParts } from './complete-file.js';
import { asOperation, type OperationScope } from './context.js';
import { fileReply, type FileReply } from './file-reply.js';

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

function saveSession(ctx: Pick<OperationScope, 'state'>, id: string, session: Session): Promise<void> {
  return ctx.state.setValue(serviceKey('upload', id), JSON.stringify(session), LIFETIMES.uploadSessionMs);
}

/** Gives a link that writes one new blob straight into storage, past the Functions host and its size cap. */
export function beginUpload(ctx: OperationScope & IntakeStores, plan: UploadPlan): Promise<UploadTicket> {
  const { requestId = randomUUID(), size = 0 } = plan;
  return asOperation(ctx, 'beginUpload', { contextId: plan.contextId }, async () => {
    const filename = displayName(plan.filename);
    if (!filename) throw new ServiceError('invalid_file', 'Invalid file: missing filename');
    if (size > ctx.config.maxFileBytes) throw tooLarge('The file', ctx.config.maxFileBytes);
    const id = randomUUID();
    const name = newBlobName(requestId, { filename });
    const [linkExpiresAt, expiresAt] = [ctx.now() + LIFETIMES.uploadLinkMs, ctx.now() + LIFETIMES.uploadSessionMs];
    await awaitBlob(ctx, { name, contextId: plan.contextId, expiresAt });
    await saveSession(ctx, id, { ...plan, filename, requestId, name, expiresAt });
    const { url, headers } = await ctx.links.createLink(name, linkExpiresAt);
    return { id, uploadUrl: url, method: 'PUT', headers, expiresAt: new Date(linkExpiresAt).toISOString(), requestId };
  });
}

export function completeUpload(
  ctx: OperationScope & IntakeStores & CompletionParts,
  id: string,
  late: Pick<UploadPlan, 'hash'>,
): Promise<FileReply> {
  return ctx.locks.once(['upload', id], ctx.signal, async () => {
    const session = JSON.parse((await ctx.state.getValue(serviceKey('upload', id))) ?? 'null') as Session | null;
    if (!session || session.expiresAt <= ctx.now()) throw new ServiceError('not_found', `Upload ${id} not found`);
    const { requestId, contextId, filename, hash = late.hash } = session;
    return asOperation(ctx, 'completeUpload', session, async () => {
      const warnings = new Set<string>();
      const blob = await (session.claimed || session.record
        ? ctx.primary.stat(session.name)
        : acceptBlob(ctx, session, ctx.config.maxFileBytes));
      if (!blob) throw new ServiceError('not_found', `The file of upload ${id} has been deleted`);
      if (session.record) return fileReply(ctx, session.record, warnings);
      await saveSession(ctx, id, { ...session, claimed: true });
      const record = await ctx.tempDisk.use(async (scratch) =>
        keepAndComplete(
          ctx,
          await openStored(scratch, ctx.primary, blob, filename),
          { requestId, hash, contextId },
          warnings,
        ),
      );
      await saveSession(ctx, id, { ...session, record });
      return fileReply(ctx, record, warnings);
    });
  });
}
