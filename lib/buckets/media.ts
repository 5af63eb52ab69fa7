// Pictures, recordings and videos in a bucket. Unlike other sources they are served, and outlive `delete_files`.
import { ignore } from '../async/deadline.js';
import { inParallel } from '../async/in-parallel.js';
import { hasCode, ServiceError } from '../errors.js';
import { longLink } from '../files/links.js';
import type { Uses } from '../files/stores.js';
import { finishLater, startBudget } from '../jobs/overtime.js';
import { TIMEOUTS } from '../limits.js';
import { describeError } from '../logger.js';
import type { BlobInfo } from '../storage/blob-store.js';
import { readStoredText } from '../text/stored-text.js';
import type { Addition } from './additions.js';
import { listEntries, requireEntries, type BucketEntry, type BucketId, type BucketParts } from './bucket-entries.js';
import { preparationOf, prepareText } from './entry-text.js';
import { sizeOfPicture } from './thumbnail.js';

export interface BucketMedia {
  name: string;
  url: string;
  /** A recording's words, when they could be had within the call. */
  text?: string;
  width?: number;
  height?: number;
}

export function isPicture({ contentType }: { contentType: string }): boolean {
  return contentType.startsWith('image/');
}

/** g4f puts the words into the user's message, where times would only be in the way. */
async function spokenWords(
  ctx: BucketParts,
  id: BucketId,
  entry: BucketEntry | undefined,
): Promise<string | undefined> {
  try {
    const stored = entry && (await readStoredText(ctx, await prepareText(ctx, id, entry, false)));
    return (
      stored?.kept.text
        .toString()
        .replace(/^\[\d+:\d\d:\d\d\] /gm, '')
        .replaceAll('\n\n', ' ') || undefined
    );
  } catch (error) {
    if (!hasCode(error, 'busy'))
      ctx.log.warn('A recording in a bucket was not transcribed', { error: describeError(error) });
    return undefined;
  }
}

export async function describeMedia(
  ctx: BucketParts,
  id: BucketId,
  added: (Addition & { stem: string })[],
): Promise<BucketMedia[]> {
  const isToBeHeard = ctx.providers.transcribes && added.some(({ headers }) => !isPicture(headers));
  const entries = isToBeHeard ? await listEntries(ctx, id) : [];
  const budget = startBudget(ctx, TIMEOUTS.uploadExtrasMs);
  try {
    return await inParallel(added, async ({ filename, stem, headers, path }) => ({
      name: filename,
      url: await longLink(ctx, `${stem}.source`),
      ...(isPicture(headers)
        ? await sizeOfPicture(path!).catch(ignore)
        : {
            text: await spokenWords(
              { ...ctx, signal: budget.signal },
              id,
              entries.find((entry) => entry.stem === stem),
            ),
          }),
    }));
  } finally {
    if (budget.end()) await finishLater(ctx, preparationOf(id));
  }
}

/** Of several with one name, the one that was added last. */
export function mediaNamed(entries: BucketEntry[], name: string): BlobInfo | undefined {
  return entries.findLast(({ described: { facts } }) => facts.role === 'bucket-media' && facts.filename === name)?.blobs
    .source;
}

export function mediaNotFound({ bucketId }: BucketId, name: string): ServiceError {
  return new ServiceError('not_found', `Bucket ${bucketId} has no picture or recording named ${name}`);
}

export async function findMedia(ctx: Uses<'primary' | 'index'>, id: BucketId, name: string): Promise<BlobInfo> {
  const source = mediaNamed(await requireEntries(ctx, id), name);
  if (!source) throw mediaNotFound(id, name);
  return source;
}
