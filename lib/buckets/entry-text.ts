import { collectBytes } from '../async/byte-streams.js';
import { refineText } from '../documents/refine-text.js';
import { ServiceError } from '../errors.js';
import type { BlobInfo } from '../storage/blob-store.js';
import type { Context } from '../operations/context.js';
import { extractText, WORKBOOK_FORMATS, type ExtractedText } from '../text/extract-text.js';
import { openStored, type LocalFile } from '../files/local-file.js';
import { openUri } from '../files/open-uri.js';
import { describeBlob, storeBlob } from '../files/store-blob.js';
import { encodeText, readStoredText } from '../text/stored-text.js';
import { withBucketLock, type BucketEntry, type BucketId, type EntryPart } from './bucket-entries.js';

// A text's content type records whether it is prose: in code and data, a repeated or broken line means something.
const PROSE = 'text/markdown; charset=utf-8';
const VERBATIM = 'text/plain; charset=utf-8';

function isProse({ type }: LocalFile): boolean {
  if (type.format === 'text') return ['', '.txt', '.md', '.markdown'].includes(type.extension);
  return type.format !== 'csv' && !WORKBOOK_FORMATS.includes(type.format);
}

export function entryGone(): ServiceError {
  return new ServiceError('not_found', 'It was removed while the bucket was being read');
}

/** Stores a text made from another part of the entry, unless the bucket has been deleted meanwhile. */
function storePart(
  ctx: Context,
  id: BucketId,
  name: string,
  from: BlobInfo,
  text: ExtractedText,
  contentType: string,
): Promise<void> {
  return withBucketLock(ctx, id, async () => {
    if (!(await ctx.primary.exists(from.name))) throw entryGone();
    await storeBlob(ctx, name, encodeText(text), describeBlob(ctx, { contentType }, from.facts));
  });
}

/** Makes a part if the listing lacks it, once however many readers ask. */
async function ensurePart(
  ctx: Context,
  entry: BucketEntry,
  part: EntryPart,
  make: (name: string) => Promise<void>,
): Promise<BlobInfo> {
  const name = `${entry.stem}.${part}`;
  const made = async (): Promise<BlobInfo | undefined> => {
    await make(name);
    return ctx.primary.stat(name);
  };
  const blob =
    entry.blobs[part] ??
    (await ctx.locks.once(['bucket-text', name], ctx.signal, async () => (await ctx.primary.stat(name)) ?? made()));
  if (!blob) throw entryGone();
  return blob;
}

function extract(ctx: Context, id: BucketId, source: BlobInfo | undefined, name: string): Promise<void> {
  if (!source) throw entryGone();
  return ctx.tempDisk.use(async (scratch) => {
    const file = await (source.facts.role === 'bucket-url'
      ? openUri(ctx, scratch, (await collectBytes(ctx.primary.read(source.name))).toString())
      : openStored(scratch, ctx.primary, source));
    await storePart(ctx, id, name, source, await extractText(ctx, file, {}), isProse(file) ? PROSE : VERBATIM);
  });
}

/** Sees that the entry's text is stored, refined if asked, and returns the name of the blob that holds it. */
export async function prepareText(ctx: Context, id: BucketId, entry: BucketEntry, refine: boolean): Promise<string> {
  const plain = await ensurePart(ctx, entry, 'text', (name) => extract(ctx, id, entry.blobs.source, name));
  if (!refine || plain.contentType !== PROSE) return plain.name;
  const refined = await ensurePart(ctx, entry, 'refined', async (name) => {
    const text = await readStoredText(ctx, plain.name);
    if (text) await storePart(ctx, id, name, plain, { ...text, text: refineText(text.text) }, PROSE);
  });
  return refined.name;
}
