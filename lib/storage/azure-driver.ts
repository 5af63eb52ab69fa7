import type { Readable } from 'node:stream';
import type { BlobHTTPHeaders, BlockBlobClient } from '@azure/storage-blob';
import { ignore } from '../async/deadline.js';
import { statusOf, type AzureClients } from './azure-clients.js';
import type { QuickCheck } from './azure-quick-check.js';
import { encodeBlobName } from './blob-names.js';
import { isSealed, newSealKey, seal, SEAL_TAG, showsOwner, unseal } from './sealed-owner.js';
import type {
  BlobHeaders,
  ByteRange,
  DeleteOutcome,
  DriverBlob,
  DriverChange,
  DriverUpload,
  Metadata,
  Retention,
  StorageDriver,
} from './types.js';

/** The lifecycle policy in `infra/` matches on this tag. */
const RETENTION_TAG = 'retention';

// An upload of unknown size holds this many blocks in memory.
const BLOCK_BYTES = 8 * 2 ** 20;
const BLOCKS_AT_ONCE = 5;
const SINGLE_CALL_BYTES = 64 * 2 ** 20;

interface AzureProperties extends Partial<BlobHeaders> {
  contentLength?: number;
  lastModified?: Date;
}

function undefinedIfMissing(error: unknown): undefined {
  if (statusOf(error) === 404) return undefined;
  throw error;
}

function toAzureHeaders({ contentType, contentDisposition }: BlobHeaders): BlobHTTPHeaders {
  return { blobContentType: contentType, blobContentDisposition: contentDisposition };
}

function toBlob(name: string, properties: AzureProperties, metadata: Metadata = {}, tags: Metadata = {}): DriverBlob {
  return {
    name,
    size: properties.contentLength ?? 0,
    modifiedAt: properties.lastModified?.getTime() ?? 0,
    contentType: properties.contentType ?? 'application/octet-stream',
    contentDisposition: properties.contentDisposition || undefined,
    metadata: unseal(metadata, tags[SEAL_TAG]),
    showsOwner: showsOwner(metadata) || undefined,
  };
}

/** One Blob Storage container, with retention as an index tag. */
export class AzureDriver implements StorageDriver {
  private containerSeen = false;

  constructor(
    private readonly clients: AzureClients,
    private readonly quickCheck: QuickCheck,
  ) {}

  prepare(): Promise<unknown> {
    return this.clients.blobs();
  }

  async put(name: string, upload: DriverUpload, abortSignal: AbortSignal): Promise<void> {
    const blob = await this.blob(name);
    const { size } = upload;
    const key = showsOwner(upload.metadata) ? newSealKey() : undefined;
    const metadata = seal(upload.metadata, key);
    const tags = { [RETENTION_TAG]: upload.retention, ...(key && { [SEAL_TAG]: key }) };
    const options = { abortSignal, metadata, tags, blobHTTPHeaders: toAzureHeaders(upload) };
    if (size === undefined || size > SINGLE_CALL_BYTES) {
      // A stream cannot be sent twice, so the container has to be there first.
      await this.ping(abortSignal);
      await blob.uploadStream(upload.open(), BLOCK_BYTES, BLOCKS_AT_ONCE, options);
      return;
    }
    if (!this.containerSeen) await this.ping(abortSignal);
    const send = (): Promise<unknown> => blob.upload(size ? () => upload.open() : '', size, options);
    if (await send().catch(undefinedIfMissing)) return;
    await this.ping(abortSignal);
    await send();
  }

  async exists(name: string, abortSignal: AbortSignal): Promise<boolean> {
    if (await this.quickCheck.sees(name)) return true;
    return (await (await this.blob(name)).getProperties({ abortSignal }).catch(undefinedIfMissing)) !== undefined;
  }

  async stat(name: string, abortSignal: AbortSignal): Promise<DriverBlob | undefined> {
    const blob = await this.blob(name);
    const describe = async (): Promise<DriverBlob> => {
      const properties = await blob.getProperties({ abortSignal });
      const tags = isSealed(properties.metadata) ? (await blob.getTags({ abortSignal })).tags : undefined;
      return toBlob(name, properties, properties.metadata, tags);
    };
    return describe().catch(undefinedIfMissing);
  }

  async retentionOf(name: string, abortSignal: AbortSignal): Promise<Retention | undefined> {
    const found = await (await this.blob(name)).getTags({ abortSignal }).catch(undefinedIfMissing);
    return found?.tags[RETENTION_TAG] as Retention | undefined;
  }

  async read(name: string, range: ByteRange | undefined, abortSignal: AbortSignal): Promise<Readable | undefined> {
    const blob = await this.blob(name);
    const count = range && range.end - range.start + 1;
    const options = { abortSignal, maxRetryRequests: 2 };
    const response = await blob.download(range?.start, count, options).catch(undefinedIfMissing);
    return response?.readableStreamBody?.on('error', ignore) as Readable | undefined;
  }

  async update(name: string, change: DriverChange, abortSignal: AbortSignal): Promise<boolean> {
    const blob = await this.blob(name);
    const apply = async (): Promise<boolean> => {
      // Both setters replace the whole set.
      const [{ metadata }, { tags }] = await Promise.all([
        blob.getProperties({ abortSignal }),
        blob.getTags({ abortSignal }),
      ]);
      const merged = { ...(!change.headers && unseal(metadata ?? {}, tags[SEAL_TAG])), ...change.metadata };
      // A new key is stored before anything is sealed with it, so that a failure between the two loses no owner.
      if (showsOwner(merged) && !tags[SEAL_TAG]) {
        tags[SEAL_TAG] = newSealKey();
        await blob.setTags(tags, { abortSignal });
      }
      if (change.headers) await blob.setHTTPHeaders(toAzureHeaders(change.headers), { abortSignal });
      // Metadata first: it moves Last-Modified and the tag does not, so an old blob tagged first could expire at once.
      await blob.setMetadata(seal(merged, tags[SEAL_TAG]), { abortSignal });
      await blob.setTags({ ...tags, [RETENTION_TAG]: change.retention }, { abortSignal });
      return true;
    };
    return (await apply().catch(undefinedIfMissing)) ?? false;
  }

  async delete(name: string, sparePermanent: boolean, abortSignal: AbortSignal): Promise<DeleteOutcome> {
    const conditions = sparePermanent ? { tagConditions: `"${RETENTION_TAG}" = 'temporary'` } : {};
    try {
      await (await this.blob(name)).delete({ abortSignal, conditions, deleteSnapshots: 'include' });
      return 'deleted';
    } catch (error) {
      if (statusOf(error) === 404) return 'missing';
      if (statusOf(error) !== 412 || !sparePermanent) throw error;
      // No tag condition matches a blob without tags, such as an abandoned direct upload.
      return (await this.retentionOf(name, abortSignal)) ? 'kept' : this.delete(name, false, abortSignal);
    }
  }

  async list(
    folder: string,
    continuationToken: string | undefined,
    abortSignal: AbortSignal,
  ): Promise<{ blobs: DriverBlob[]; next?: string }> {
    const { container } = await this.clients.blobs();
    const listing = container.listBlobsFlat({ prefix: folder, includeMetadata: true, includeTags: true, abortSignal });
    const page = await listing.byPage({ continuationToken, maxPageSize: 1000 }).next().catch(undefinedIfMissing);
    if (!page || page.done) return { blobs: [] };
    const blobs = page.value.segment.blobItems.map((item) =>
      toBlob(item.name, item.properties, item.metadata, item.tags),
    );
    return { blobs, next: page.value.continuationToken || undefined };
  }

  /** Also creates the container if it is missing. */
  async ping(abortSignal: AbortSignal): Promise<void> {
    const { container } = await this.clients.blobs();
    if (!(await container.exists({ abortSignal }))) await container.createIfNotExists({ abortSignal });
    this.containerSeen = true;
  }

  async urlOf(name: string): Promise<string> {
    return `${(await this.clients.blobs()).container.url}/${encodeBlobName(name)}`;
  }

  private async blob(name: string): Promise<BlockBlobClient> {
    return (await this.clients.blobs()).container.getBlockBlobClient(name);
  }
}
