import { randomBytes } from 'node:crypto';
import { stat } from 'node:fs/promises';
import type { FileType } from '../documents/types.js';
import { LIFETIMES } from '../limits.js';
import type { AudioProfile } from '../media/types.js';
import type { Progress } from '../records/progress.js';
import { folderOf } from '../storage/blob-names.js';
import type { BlobBody } from '../storage/blob-store.js';
import type { Config } from '../config.js';
import { tieToSource } from '../files/attach.js';
import { headersFor } from '../files/file-names.js';
import { longLink, shortLink } from '../files/links.js';
import { bodyOf, type LocalFile } from '../files/local-file.js';
import { discardBlobs, storeMirrored } from '../files/loose-blobs.js';
import type { FileStores } from '../files/stores.js';
import type { Services } from '../services.js';
import { recordingInput } from '../text/extract-text.js';
import { noteActivity, type OperationScope } from './context.js';

export type MediaParts = OperationScope &
  FileStores &
  Pick<Services, 'splitter' | 'tempDisk'> & { config: Pick<Config, 'audioProfile'> };

export interface MediaOptions {
  requestId: string;
  audio?: AudioProfile;
  chunkSeconds?: number;
  splitOnSilence?: boolean;
}

export interface StoredChunk {
  uri: string;
  shortLivedUrl: string;
  offset: number;
  duration: number;
  gcs?: string;
}

interface Piece extends Pick<StoredChunk, 'offset' | 'duration'> {
  index: number;
  type: Pick<FileType, 'extension' | 'mimeType'>;
  open(this: void): BlobBody;
}

/** An attempt whose worker was killed could not take its chunks back. */
async function discardEarlierAttempts(ctx: MediaParts, folder: string): Promise<void> {
  const { job } = ctx;
  if (!job || job.attempt === 1) return;
  const names = (await ctx.primary.list(folder)).map(({ name }) => name);
  await discardBlobs(
    ctx,
    names.filter((name) => name.includes(job.tag)),
  );
}

/** Stores the pieces that `produce` hands over as working files, in both stores: all of them or none. */
async function storePieces(
  ctx: MediaParts,
  { stored: source }: LocalFile,
  requestId: string,
  warnings: Set<string>,
  produce: (store: (piece: Piece) => Promise<void>) => Promise<void>,
): Promise<StoredChunk[]> {
  const folder = folderOf(requestId);
  await discardEarlierAttempts(ctx, folder);
  const id = (ctx.job?.tag ?? '') + randomBytes(8).toString('hex');
  const names: string[] = [];
  const stored: (Omit<StoredChunk, 'uri' | 'shortLivedUrl'> & { name: string })[] = [];
  try {
    await produce(async (piece) => {
      const { index, offset, duration, type } = piece;
      const filename = `chunk-${index + 1}-${id}${type.extension}`;
      const name = `${folder}/${filename}`;
      // A job's caller may not come for the result within the hour.
      const expiresAt = ctx.job && ctx.now() + LIFETIMES.jobMs + LIFETIMES.workingMs;
      const facts = { role: 'working', contextId: ctx.owner, expiresAt } as const;
      names.push(name);
      const gcs = await storeMirrored(ctx, { name, headers: headersFor(type, filename), facts }, piece.open, warnings);
      stored[index] = { name, offset, duration, gcs };
      noteActivity(ctx, requestId);
    });
    if (source) await tieToSource(ctx, source.name, names, ctx.owner);
    // Signed last, so that the first chunk's short link has not run out by the time a long split ends.
    return await Promise.all(
      stored.map(async ({ name, ...rest }) => ({
        uri: await longLink(ctx, name),
        shortLivedUrl: await shortLink(ctx, name),
        ...rest,
      })),
    );
  } catch (error) {
    await discardBlobs(ctx, names, error);
    throw error;
  }
}

export function splitRecording(
  ctx: MediaParts,
  file: LocalFile,
  options: MediaOptions,
  progress: Progress,
  warnings: Set<string>,
): Promise<StoredChunk[]> {
  return storePieces(ctx, file, options.requestId, warnings, async (store) =>
    ctx.splitter.split({
      input: await recordingInput(ctx, file),
      workDir: await file.scratch.folder(),
      profile: options.audio ?? ctx.config.audioProfile,
      chunkSeconds: options.chunkSeconds,
      splitOnSilence: options.splitOnSilence,
      signal: ctx.signal,
      owner: ctx.owner,
      onPlan: (count) => progress.planChunks(count),
      onWarning: (warning) => warnings.add(warning),
      async onChunk({ path, index, offset, duration, extension, mimeType }) {
        progress.chunkStep();
        const { size } = await stat(path);
        await store({ index, offset, duration, type: { extension, mimeType }, open: () => ({ path, size }) });
        progress.chunkStep();
      },
    }),
  );
}

/** A picture is passed on unchanged, in the same shape as a recording's chunks. */
export function storeImage(
  ctx: MediaParts,
  file: LocalFile,
  requestId: string,
  warnings: Set<string>,
): Promise<StoredChunk[]> {
  const piece = { index: 0, offset: 0, duration: 0, type: file.type, open: () => bodyOf(file) };
  return storePieces(ctx, file, requestId, warnings, (store) => store(piece));
}
