import type { ConvertedFile, FileRecord } from '../../records/file-records.js';
import type { RecordId } from '../../records/record-keys.js';
import { derivedName, folderOfBlob } from '../../storage/blob-names.js';
import type { BlobInfo } from '../../storage/blob-store.js';
import { longLink } from '../links.js';
import type { Uses } from '../stores.js';

/** A temporary record of the newest original among the blobs, from what they say about themselves. */
export async function recordFrom(
  ctx: Uses<'config' | 'links' | 'mirror' | 'now'>,
  id: RecordId,
  blobs: BlobInfo[],
  mirrorNameOf: (name: string) => string | undefined,
): Promise<FileRecord | undefined> {
  const owned = blobs.toSorted(
    (a, b) => (b.facts.storedAt ?? 0) - (a.facts.storedAt ?? 0) || b.modifiedAt - a.modifiedAt,
  );
  const original = owned.find(({ facts }) => facts.role === 'original');
  if (!original) return undefined;
  const conversions = owned.filter(({ facts }) => facts.role === 'converted');
  const converted =
    conversions.find(({ name }) => name.startsWith(derivedName(original.name, ''))) ??
    // The service we replace named a converted file freely, and gave it no time.
    conversions.find(({ facts }) => facts.storedAt === undefined && original.facts.storedAt === undefined);
  const fileOf = async ({ name, contentType }: BlobInfo): Promise<ConvertedFile> => ({
    url: await longLink(ctx, name),
    gcs: mirrorNameOf(name) && (await ctx.mirror?.urlOf(mirrorNameOf(name)!)),
    mimeType: contentType.split(';')[0],
  });
  const { filename } = original.facts;
  return {
    filename,
    displayFilename: filename,
    ...(await fileOf(original)),
    ...id,
    requestId: original.name.includes('/') ? folderOfBlob(original.name) : undefined,
    permanent: false,
    converted: converted && (await fileOf(converted)),
    timestamp: new Date(ctx.now()).toISOString(),
  };
}
