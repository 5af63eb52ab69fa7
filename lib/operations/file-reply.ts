import type { ConvertedFile, FileRecord } from '../records/file-records.js';
import { shortLink, type LinkStores } from '../files/links.js';
import { copyOf, filenameOf } from '../files/record-copies.js';

export interface FileReply extends Omit<FileRecord, 'relatedFiles' | 'converted' | 'timestamp' | 'isConvertible'> {
  message: string;
  shortLivedUrl: string;
  converted?: ConvertedFile & { shortLivedUrl: string };
  warnings?: string[];
}

export function listWarnings(warnings: Iterable<string>): string[] | undefined {
  const list = [...warnings];
  return list.length > 0 ? list : undefined;
}

/** The reply to an upload. Fields that Cortex added to the record stay there. */
export async function fileReply(
  ctx: LinkStores,
  record: FileRecord,
  warnings: Iterable<string>,
  minutes?: number,
): Promise<FileReply> {
  const sign = async (file: ConvertedFile): Promise<string> => {
    const copy = copyOf(ctx, file);
    return copy ? shortLink(ctx, copy.name, minutes) : file.url;
  };
  const { url, gcs, hash, contextId, requestId, mimeType, converted, conversionError, conversionErrorCode } = record;
  const filename = filenameOf(record);
  return {
    message: `File '${filename}' uploaded successfully.`,
    filename,
    displayFilename: filename,
    url,
    shortLivedUrl: await sign(record),
    gcs,
    hash,
    contextId,
    requestId,
    mimeType,
    permanent: record.permanent === true,
    expiresAt: record.permanent ? null : record.expiresAt,
    converted: converted?.url
      ? { url: converted.url, shortLivedUrl: await sign(converted), gcs: converted.gcs, mimeType: converted.mimeType }
      : undefined,
    conversionError,
    conversionErrorCode,
    warnings: listWarnings(warnings),
  };
}
