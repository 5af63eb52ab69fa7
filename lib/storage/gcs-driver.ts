import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { Bucket, File, FileMetadata } from '@google-cloud/storage';
import { ignore } from '../async/deadline.js';
import { lazy } from '../async/lazy.js';
import type { GcsSettings } from '../settings/store-settings.js';
import type {
  ByteRange,
  DeleteOutcome,
  DriverBlob,
  DriverChange,
  DriverUpload,
  Metadata,
  Retention,
  StorageDriver,
} from './types.js';

/** Below this, a resumable session costs more than sending the object again. */
const RESUMABLE_BYTES = 8 * 2 ** 20;

function codeOf(error: unknown): unknown {
  return (error as { code?: unknown } | undefined)?.code;
}

function undefinedIfMissing(error: unknown): undefined {
  if (codeOf(error) === 404) return undefined;
  throw error;
}

function toBlob(name: string, object: FileMetadata): DriverBlob {
  const { retention, ...metadata } = (object.metadata ?? {}) as Metadata;
  return {
    name,
    size: Number(object.size ?? 0),
    modifiedAt: Date.parse(object.updated ?? '') || 0,
    contentType: object.contentType ?? 'application/octet-stream',
    contentDisposition: object.contentDisposition,
    metadata,
  };
}

/** One Cloud Storage bucket. Its lifecycle rules cannot see metadata, so our own cleanup expires the objects. */
export class GcsDriver implements StorageDriver {
  private readonly bucket = lazy(async (): Promise<Bucket> => {
    const { Storage } = await import('@google-cloud/storage');
    const { credentials, apiEndpoint, bucket } = this.settings;
    const storage = new Storage({
      credentials,
      apiEndpoint,
      // Without a project the client would ask a metadata server for one.
      projectId: credentials?.project_id ?? 'unused',
      // Its back-off starts at over a second; a failed copy is restored by the next hash check instead.
      retryOptions: { autoRetry: false },
      timeout: 60_000,
    });
    return storage.bucket(bucket);
  });

  constructor(private readonly settings: GcsSettings) {}

  prepare(): Promise<unknown> {
    return this.bucket();
  }

  async put(name: string, upload: DriverUpload, signal: AbortSignal): Promise<void> {
    const { contentType, contentDisposition, retention, size } = upload;
    const target = (await this.file(name)).createWriteStream({
      resumable: size === undefined || size > RESUMABLE_BYTES,
      metadata: { contentType, contentDisposition, metadata: { ...upload.metadata, retention } },
    });
    await pipeline(upload.open(), target.on('error', ignore), { signal });
  }

  async exists(name: string): Promise<boolean> {
    return (await this.describe(name)) !== undefined;
  }

  async stat(name: string): Promise<DriverBlob | undefined> {
    const object = await this.describe(name);
    return object && toBlob(name, object);
  }

  async retentionOf(name: string): Promise<Retention | undefined> {
    return (await this.describe(name))?.metadata?.retention as Retention | undefined;
  }

  /**
   * Not through the SDK's read stream: that hangs on a cut connection, and aborting it destroys the agent that all
   * other calls share.
   */
  async read(name: string, range: ByteRange | undefined, signal: AbortSignal): Promise<Readable | undefined> {
    const { storage, name: bucket } = await this.bucket();
    // The SDK sends no credentials to a custom endpoint either.
    const token = storage.customEndpoint ? undefined : await storage.authClient.getAccessToken();
    const headers = {
      ...(token && { authorization: `Bearer ${token}` }),
      ...(range && { range: `bytes=${range.start}-${range.end}` }),
    };
    const url = `${storage.baseUrl}/b/${bucket}/o/${encodeURIComponent(name)}?alt=media`;
    const { ok, status, body } = await fetch(url, { headers, signal });
    if (ok) return Readable.from(body ?? [], { objectMode: false });
    await body?.cancel();
    if (status === 404) return undefined;
    throw new Error(`Cloud Storage answered ${status}`);
  }

  async update(name: string, { metadata, retention, headers }: DriverChange): Promise<boolean> {
    const file = await this.file(name);
    const replaced = (headers && (await this.describe(name))?.metadata) ?? {};
    const cleared = Object.fromEntries(Object.keys(replaced).map((key) => [key, null]));
    const { contentType, contentDisposition } = headers ?? {};
    const patched = file.setMetadata({
      contentType,
      contentDisposition,
      metadata: { ...cleared, ...metadata, retention },
    });
    return (await patched.catch(undefinedIfMissing)) !== undefined;
  }

  async delete(name: string, sparePermanent: boolean): Promise<DeleteOutcome> {
    const object = sparePermanent ? await this.describe(name) : undefined;
    if (object?.metadata?.retention === 'permanent') return 'kept';
    try {
      await (await this.file(name)).delete(object ? { ifMetagenerationMatch: object.metageneration } : {});
      return 'deleted';
    } catch (error) {
      if (codeOf(error) === 412) return this.delete(name, sparePermanent);
      return undefinedIfMissing(error) ?? 'missing';
    }
  }

  async list(prefix: string, pageToken: string | undefined): Promise<{ blobs: DriverBlob[]; next?: string }> {
    const [files, next] = await (await this.bucket()).getFiles({ prefix, pageToken, autoPaginate: false });
    return {
      blobs: files.map((file) => toBlob(file.name, file.metadata)),
      next: (next as { pageToken?: string } | null)?.pageToken,
    };
  }

  /** Lists instead of reading the bucket, which an account with object rights alone may not do. */
  async ping(): Promise<void> {
    await (await this.bucket()).getFiles({ maxResults: 1, autoPaginate: false });
  }

  urlOf(name: string): Promise<string> {
    return Promise.resolve(`gs://${this.settings.bucket}/${name}`);
  }

  private async file(name: string): Promise<File> {
    return (await this.bucket()).file(name);
  }

  private async describe(name: string): Promise<FileMetadata | undefined> {
    return (await (await this.file(name)).getMetadata().catch(undefinedIfMissing))?.[0];
  }
}
