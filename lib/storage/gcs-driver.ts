import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { Bucket, File, FileMetadata } from '@google-cloud/storage';
import { ignore } from '../async/deadline.js';
import { lazy } from '../async/lazy.js';
import type { GcsSettings } from '../settings/store-settings.js';
import { withRetries } from './gcs-retries.js';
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

/** A fetch is cached under its URL. One with a password or a signature is not handed to a second cloud. */
function withoutSecrets(metadata: Metadata): Metadata {
  const { hash = '', ...rest } = metadata;
  return /^https?:\/\/([^/]*@|.*[?#])/i.test(hash) ? rest : metadata;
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
      // Its back-off starts at over a second; `withRetries` fits a call's deadline instead.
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
    const send = async (): Promise<void> => {
      const target = (await this.file(name)).createWriteStream({
        resumable: size === undefined || size > RESUMABLE_BYTES,
        metadata: { contentType, contentDisposition, metadata: { ...withoutSecrets(upload.metadata), retention } },
      });
      await pipeline(upload.open(), target.on('error', ignore), { signal });
    };
    await (size === undefined ? send() : withRetries(send, signal));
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
    const download = async (): Promise<Readable> => {
      const { ok, status, body } = await fetch(url, { headers, signal });
      if (ok) return Readable.from(body ?? [], { objectMode: false });
      await body?.cancel();
      throw Object.assign(new Error(`Cloud Storage answered ${status}`), { code: status });
    };
    return withRetries(download, signal).catch(undefinedIfMissing);
  }

  async update(name: string, { metadata, retention, headers }: DriverChange, signal: AbortSignal): Promise<boolean> {
    const file = await this.file(name);
    const replaced = (headers && (await this.describe(name))?.metadata) ?? {};
    const cleared = Object.fromEntries(Object.keys(replaced).map((key) => [key, null]));
    const { contentType, contentDisposition } = headers ?? {};
    const patch = { contentType, contentDisposition, metadata: { ...cleared, ...withoutSecrets(metadata), retention } };
    return (await withRetries(() => file.setMetadata(patch), signal).catch(undefinedIfMissing)) !== undefined;
  }

  async delete(name: string, sparePermanent: boolean, signal: AbortSignal): Promise<DeleteOutcome> {
    const object = sparePermanent ? await this.describe(name) : undefined;
    if (object?.metadata?.retention === 'permanent') return 'kept';
    try {
      const file = await this.file(name);
      await withRetries(() => file.delete(object ? { ifMetagenerationMatch: object.metageneration } : {}), signal);
      return 'deleted';
    } catch (error) {
      if (codeOf(error) === 412) return this.delete(name, sparePermanent, signal);
      return undefinedIfMissing(error) ?? 'missing';
    }
  }

  async list(prefix: string, pageToken: string | undefined): Promise<{ blobs: DriverBlob[]; next?: string }> {
    const bucket = await this.bucket();
    const [files, next] = await withRetries(() => bucket.getFiles({ prefix, pageToken, autoPaginate: false }));
    return {
      blobs: files.map((file) => toBlob(file.name, file.metadata)),
      next: (next as { pageToken?: string } | null)?.pageToken,
    };
  }

  /** Lists instead of reading the bucket, which an account with object rights alone may not do. */
  async ping(): Promise<void> {
    const bucket = await this.bucket();
    await withRetries(() => bucket.getFiles({ maxResults: 1, autoPaginate: false }));
  }

  urlOf(name: string): Promise<string> {
    return Promise.resolve(`gs://${this.settings.bucket}/${name}`);
  }

  private async file(name: string): Promise<File> {
    return (await this.bucket()).file(name);
  }

  private async describe(name: string): Promise<FileMetadata | undefined> {
    const file = await this.file(name);
    return (await withRetries(() => file.getMetadata()).catch(undefinedIfMissing))?.[0];
  }
}
