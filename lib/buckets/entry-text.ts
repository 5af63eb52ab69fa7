import { collectBytes } from '../async/byte-streams.js';
import { READER_VERSION } from '../documents/options.js';
import { refinePieces } from '../documents/refine-text.js';
import { hasCode, ServiceError } from '../errors.js';
import { openStored, type LocalFile } from '../files/local-file.js';
import { discardBlobs, storeLoose } from '../files/loose-blobs.js';
import { openUri } from '../files/open-uri.js';
import type { FileStores } from '../files/stores.js';
import type { NamedTask } from '../jobs/job-parts.js';
import type { BlobBody, BlobInfo } from '../storage/blob-store.js';
import { extractText } from '../text/extract-text.js';
import { encodePieces, encodeText, openStoredText, type TextNote } from '../text/stored-text.js';
import { isWorkbook } from '../text/text-types.js';
import { withBucketLock, type BucketEntry, type BucketId, type BucketParts, type EntryPart } from './bucket-entries.js';

// A text's content type records whether it is prose: in code and data, a repeated or broken line means something.
const PROSE = 'text/markdown; charset=utf-8';
const VERBATIM = 'text/plain; charset=utf-8';
const VERSION = String(READER_VERSION);

function isProse({ type }: LocalFile): boolean {
  if (type.format === 'text') return ['', '.txt', '.md', '.markdown'].includes(type.extension);
  return type.format !== 'csv' && !isWorkbook(type.format);
}

export function entryGone(): ServiceError {
  return new ServiceError('not_found', 'It was removed while the bucket was being read');
}

/** The job that stores whichever texts the bucket still lacks. */
export function preparationOf({ bucketId, contextId }: BucketId): NamedTask {
  const input: BucketId = { bucketId, contextId };
  return { operation: 'prepareBucket', input };
}

interface NewPart {
  name: string;
  contentType: string;
  body: BlobBody;
  version: string | undefined;
}

/** Stores a text made from another part of the entry, unless the bucket has been deleted or erased meanwhile. */
function storePart(
  ctx: FileStores,
  id: BucketId,
  from: BlobInfo,
  { name, contentType, body, version }: NewPart,
): Promise<void> {
  return withBucketLock(ctx, id, async () => {
    const latest = await ctx.primary.stat(from.name);
    if (!latest) throw entryGone();
    const facts = { ...latest.facts, contextId: id.contextId, version };
    await storeLoose(ctx, { name, headers: { contentType }, facts }, body);
    // An erase does not take the bucket's lock.
    if (await ctx.primary.exists(from.name)) return;
    await discardBlobs(ctx, [name]);
    throw entryGone();
  });
}

/** Makes a part unless one that `isUsable` is stored, once however many readers ask. */
async function ensurePart(
  ctx: FileStores,
  entry: BucketEntry,
  part: EntryPart,
  isUsable: (blob: BlobInfo) => boolean,
  make: (name: string) => Promise<void>,
): Promise<BlobInfo> {
  const [name, listed] = [`${entry.stem}.${part}`, entry.blobs[part]];
  if (listed && isUsable(listed)) return listed;
  const blob = await ctx.locks.once(['bucket-text', name], ctx.signal, async () => {
    const stored = await ctx.primary.stat(name);
    if (stored && isUsable(stored)) return stored;
    try {
      await make(name);
    } catch (error) {
      // An older reader's text is better than none.
      if (!stored || hasCode(error, 'cancelled')) throw error;
    }
    return ctx.primary.stat(name);
  });
  if (!blob) throw entryGone();
  return blob;
}

function extract(ctx: BucketParts, id: BucketId, source: BlobInfo | undefined, name: string): Promise<void> {
  if (!source) throw entryGone();
  return ctx.tempDisk.use(async (scratch) => {
    const file = await (source.facts.role === 'bucket-url'
      ? openUri(ctx, scratch, (await collectBytes(ctx.primary.read(source.name))).toString())
      : openStored(scratch, ctx.primary, source));
    const body = encodeText(await extractText(ctx, file, { language: source.facts.language }));
    await storePart(ctx, id, source, { name, contentType: isProse(file) ? PROSE : VERBATIM, body, version: VERSION });
  });
}

/** Streams from the stored text to the refined one, so no part of it is ever held whole. */
async function refine(ctx: FileStores, id: BucketId, plain: BlobInfo, name: string): Promise<void> {
  let note: TextNote | undefined;
  async function* open(): AsyncIterable<string> {
    const opened = await openStoredText(ctx, plain.name);
    if (!opened) throw entryGone();
    note = opened.note;
    yield* opened.pieces;
  }
  const body = encodePieces(refinePieces(open), () => note!);
  await storePart(ctx, id, plain, { name, contentType: PROSE, body, version: plain.facts.version });
}

/** Sees that the entry's text is stored, refined if asked, and returns the name of the blob that holds it. */
export async function prepareText(
  ctx: BucketParts,
  id: BucketId,
  entry: BucketEntry,
  isRefined: boolean,
): Promise<string> {
  const { source } = entry.blobs;
  // An older reader's text is made again from a document that is still there. A URL may lead elsewhere by now.
  const canRemake =
    source !== undefined && source.facts.role !== 'bucket-url' && !/^(audio|video)\//.test(source.contentType);
  const isCurrent = ({ facts }: BlobInfo): boolean => !canRemake || facts.version === VERSION;
  const plain = await ensurePart(ctx, entry, 'text', isCurrent, (name) => extract(ctx, id, source, name));
  if (!isRefined || plain.contentType !== PROSE) return plain.name;
  const isOfPlain = ({ facts }: BlobInfo): boolean => facts.version === plain.facts.version;
  return (await ensurePart(ctx, entry, 'refined', isOfPlain, (name) => refine(ctx, id, plain, name))).name;
}
