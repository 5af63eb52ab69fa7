import { randomUUID } from 'node:crypto';
import type { Progress } from '../records/progress.js';
import { folderOf } from '../storage/blob-names.js';
import type { Context } from '../operations/context.js';
import { extractText, textTypeFor, type TextOptions } from './extract-text.js';
import { headersFor, withExtension } from '../files/file-names.js';
import { listWarnings } from '../operations/file-reply.js';
import { longLink, shortLink } from '../files/links.js';
import { wholeFile, type LocalFile } from '../files/local-file.js';
import { describeBlob, storeBlob } from '../files/store-blob.js';

export interface SavedText {
  url: string;
  shortLivedUrl: string;
  blobName: string;
  filename: string;
  mimeType: string;
  reader: string;
  warnings?: string[];
}

/** Stores a document's text under `requestId`, in the primary store only. */
export async function saveText(
  ctx: Context,
  source: LocalFile,
  request: TextOptions & { requestId: string },
  progress: Progress,
): Promise<SavedText> {
  const file = await wholeFile(source);
  const { text, reader, warnings } = await extractText(ctx, file, { ...request, tables: 'csv' }, progress);
  const type = textTypeFor(file.type);
  const blobName = `${folderOf(request.requestId)}/${randomUUID()}${type.extension}`;
  const filename = withExtension(file.filename, type.extension);
  await storeBlob(
    ctx,
    blobName,
    Buffer.from(text),
    describeBlob(ctx, headersFor(type, filename), { role: 'text', filename }),
  );
  const [url, shortLivedUrl] = await Promise.all([longLink(ctx, blobName), shortLink(ctx, blobName)]);
  return { url, shortLivedUrl, blobName, filename, mimeType: type.mimeType, reader, warnings: listWarnings(warnings) };
}
