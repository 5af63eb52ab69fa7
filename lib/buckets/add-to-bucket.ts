import { randomUUID } from 'node:crypto';
import { tooLarge } from '../async/byte-streams.js';
import { inParallel } from '../async/in-parallel.js';
import { ServiceError } from '../errors.js';
import { discardBlobs, renewLoose, storeLoose } from '../files/loose-blobs.js';
import type { FileStores, Uses } from '../files/stores.js';
import { BUCKET_LIMITS } from '../limits.js';
import { additionsFrom, DOWNLOADS_FILE, fingerprintOf, type Addition, type BucketFile } from './additions.js';
import {
  bucketFolder,
  listEntries,
  withBucketLock,
  type BucketEntry,
  type BucketId,
  type BucketParts,
} from './bucket-entries.js';
import { describeMedia, type BucketMedia } from './media.js';

export interface Added {
  files: string[];
  media: BucketMedia[];
}

export function tooManyInBucket(kind: 'files' | 'urls'): ServiceError {
  const noun = kind === 'urls' ? 'URLs' : kind;
  return new ServiceError('limit_exceeded', `A bucket holds at most ${BUCKET_LIMITS[kind]} ${noun}`);
}

function mustFit(entries: BucketEntry[], additions: Addition[]): void {
  const roles = [...entries.map((entry) => entry.described.facts), ...additions].map(({ role }) => role);
  const urls = roles.filter((role) => role === 'bucket-url').length;
  if (urls > BUCKET_LIMITS.urls) throw tooManyInBucket('urls');
  if (roles.length - urls > BUCKET_LIMITS.files) throw tooManyInBucket('files');
  const sizes = [...entries.flatMap((entry) => Object.values(entry.blobs)), ...additions].map(({ size }) => size);
  if (sizes.reduce((sum, size) => sum + size, 0) > BUCKET_LIMITS.totalBytes)
    throw tooLarge('The bucket', BUCKET_LIMITS.totalBytes);
}

/** An entry of the first stored format has no fingerprint, so its source is read if it could be one of the additions. */
async function fingerprintIn(
  ctx: Uses<'primary'>,
  entry: BucketEntry,
  additions: Addition[],
): Promise<string | undefined> {
  const [{ fingerprint, filename = '' }, { source }] = [entry.described.facts, entry.blobs];
  const mayMatch =
    !fingerprint &&
    source &&
    additions.some((addition) => addition.filename === filename && addition.role !== 'bucket-media');
  return mayMatch ? fingerprintOf(filename, ctx.primary.read(source.name)) : fingerprint;
}

/** Stores the additions that the bucket lacks, and returns the stem of every addition's entry, by fingerprint. */
async function storeAdditions(
  ctx: FileStores,
  id: BucketId,
  additions: Addition[],
  language?: string,
): Promise<Map<string, string>> {
  const [folder, entries] = [bucketFolder(id), await listEntries(ctx, id)];
  if (entries.length + additions.length === 0)
    throw new ServiceError('invalid_file', `${DOWNLOADS_FILE} lists no URLs`);
  const wanted = new Map(additions.map((addition) => [addition.fingerprint, addition]));
  const stems = new Map<string, string>();
  await inParallel(entries, async (entry) => {
    const fingerprint = await fingerprintIn(ctx, entry, additions);
    if (fingerprint === undefined || !wanted.has(fingerprint)) return;
    stems.set(fingerprint, entry.stem);
    // The caller cannot tell that it was there already, and counts on 30 days from now.
    for (const blob of Object.values(entry.blobs)) await renewLoose(ctx, blob);
  });
  const fresh = [...wanted.values()].filter(({ fingerprint }) => !stems.has(fingerprint));
  mustFit(entries, fresh);

  const first = parseInt(entries.at(-1)?.stem.slice(folder.length + 1) ?? '0', 10) + 1;
  for (const [index, { fingerprint }] of fresh.entries())
    stems.set(fingerprint, `${folder}/${String(first + index).padStart(9, '0')}-${randomUUID()}`);
  const nameOf = ({ fingerprint }: Addition): string => `${stems.get(fingerprint)}.source`;
  try {
    await inParallel(fresh, (addition) => {
      const { role, filename, fingerprint, headers, body } = addition;
      const isRecording = /^(audio|video)\//.test(headers.contentType);
      const facts = {
        role,
        filename,
        fingerprint,
        contextId: id.contextId,
        language: isRecording ? language : undefined,
      };
      return storeLoose(ctx, { name: nameOf(addition), headers, facts }, body);
    });
  } catch (error) {
    await discardBlobs(ctx, fresh.map(nameOf), error);
    throw error;
  }
  return stems;
}

/** Adds all of the files, after those already there, or none. The same name with the same bytes adds nothing. */
export async function addToBucket(
  ctx: BucketParts,
  id: BucketId,
  files: BucketFile[],
  language?: string,
): Promise<Added> {
  const byFile = await inParallel(files, additionsFrom);
  const additions = byFile.flat();
  mustFit([], additions);
  const stems = await withBucketLock(ctx, id, () => storeAdditions(ctx, id, additions, language));
  const media = additions.filter(({ role }) => role === 'bucket-media');
  return {
    files: files.map(({ filename }, index) => (filename === DOWNLOADS_FILE ? filename : byFile[index]![0]!.filename)),
    media: await describeMedia(
      ctx,
      id,
      media.map((addition) => ({ ...addition, stem: stems.get(addition.fingerprint)! })),
    ),
  };
}
