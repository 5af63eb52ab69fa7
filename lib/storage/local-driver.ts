import { constants } from 'node:fs';
import { access, mkdir, open, readdir, readFile, rm, stat } from 'node:fs/promises';
import { join, relative, sep } from 'node:path';
import type { Readable } from 'node:stream';
import { DISK_BUFFER_BYTES } from '../async/byte-streams.js';
import { inParallel } from '../async/in-parallel.js';
import { KeyedQueue } from '../async/keyed-queue.js';
import { isDiskFull, mustHaveFreeSpace } from '../disk-space.js';
import { DISK_LIMITS } from '../limits.js';
import { removeStaleEntries } from '../temp-disk.js';
import { encodeBlobName } from './blob-names.js';
import { moveIntoPlace, pruneFolders, undefinedIfAbsent, withStagedFile } from './durable-files.js';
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

interface Sidecar extends BlobHeaders {
  /** The exact name, since a disk that ignores case would otherwise let `R1` see the files of `r1`. */
  name: string;
  retention: Retention;
  metadata: Metadata;
}

const PAGE_SIZE = 1000;

/**
 * Bytes in `files/<name>` and their description in `meta/<name>.json`. The description is written first and removed
 * last, and both arrive by rename from `incoming/`, so a blob whose bytes are there is whole.
 */
export class LocalDriver implements StorageDriver {
  private readonly changes = new KeyedQueue();
  /** The size of the file that last found no room, until a file is stored again. */
  private refusedBytes = 0;
  private readonly files: string;
  private readonly meta: string;
  private readonly incoming: string;

  constructor(
    root: string,
    private readonly baseUrl: () => string,
  ) {
    this.files = join(root, 'files');
    this.meta = join(root, 'meta');
    this.incoming = join(root, 'incoming');
  }

  prepare(): Promise<unknown> {
    return Promise.resolve();
  }

  async put(name: string, upload: DriverUpload, signal: AbortSignal): Promise<void> {
    const { contentType, contentDisposition, retention, metadata } = upload;
    const stored = withStagedFile(this.incoming, upload.open(), (staged) =>
      this.changes.run(name, async () => {
        signal.throwIfAborted();
        await this.writeSidecar({ name, contentType, contentDisposition, retention, metadata });
        await moveIntoPlace(staged, join(this.files, name));
      }),
    );
    try {
      await stored;
      this.refusedBytes = 0;
    } catch (error) {
      if (isDiskFull(error)) this.refusedBytes = upload.size ?? 0;
      throw error;
    }
  }

  async exists(name: string): Promise<boolean> {
    return (await stat(join(this.files, name)).catch(undefinedIfAbsent))?.isFile() ?? false;
  }

  async stat(name: string): Promise<DriverBlob | undefined> {
    const [stats, sidecar] = await Promise.all([
      stat(join(this.files, name)).catch(undefinedIfAbsent),
      this.readSidecar(name),
    ]);
    if (!stats?.isFile() || (sidecar && sidecar.name !== name)) return undefined;
    const { contentType = 'application/octet-stream', contentDisposition, metadata = {} } = sidecar ?? {};
    return { name, size: stats.size, modifiedAt: stats.mtimeMs, contentType, contentDisposition, metadata };
  }

  async retentionOf(name: string): Promise<Retention | undefined> {
    return (await this.exists(name)) ? (await this.readSidecar(name))?.retention : undefined;
  }

  async read(name: string, range: ByteRange | undefined): Promise<Readable | undefined> {
    return (await open(join(this.files, name)).catch(undefinedIfAbsent))?.createReadStream({
      ...range,
      highWaterMark: DISK_BUFFER_BYTES,
    });
  }

  update(name: string, { metadata, retention, headers }: DriverChange): Promise<boolean> {
    return this.changes.run(name, async () => {
      const blob = await this.stat(name);
      if (!blob) return false;
      const { contentType, contentDisposition } = headers ?? blob;
      const merged = { ...(!headers && blob.metadata), ...metadata };
      await this.writeSidecar({ name, contentType, contentDisposition, retention, metadata: merged });
      return true;
    });
  }

  delete(name: string, sparePermanent: boolean): Promise<DeleteOutcome> {
    return this.changes.run(name, async () => {
      if (sparePermanent && (await this.retentionOf(name)) === 'permanent') return 'kept';
      const existed = await this.exists(name);
      if (existed) await rm(join(this.files, name), { force: true });
      await rm(this.sidecarPath(name)).catch(undefinedIfAbsent);
      await pruneFolders(join(this.files, name), this.files);
      await pruneFolders(this.sidecarPath(name), this.meta);
      return existed ? 'deleted' : 'missing';
    });
  }

  async list(folder: string, after = ''): Promise<{ blobs: DriverBlob[]; next?: string }> {
    const options = { recursive: true, withFileTypes: true } as const;
    const entries = (await readdir(join(this.files, folder), options).catch(undefinedIfAbsent)) ?? [];
    const names = entries
      .filter((entry) => entry.isFile())
      .map((entry) => relative(this.files, join(entry.parentPath, entry.name)).replaceAll(sep, '/'))
      .filter((name) => name > after)
      .sort();
    const page = names.slice(0, PAGE_SIZE);
    const blobs = await inParallel(page, (name) => this.stat(name));
    return {
      blobs: blobs.filter((blob) => blob !== undefined),
      next: names.length > PAGE_SIZE ? page.at(-1) : undefined,
    };
  }

  async ping(): Promise<void> {
    await mkdir(this.files, { recursive: true, mode: 0o700 });
    await access(this.files, constants.W_OK);
  }

  async mustHaveRoom(forRefusedFile = false): Promise<void> {
    const neededBytes = forRefusedFile ? Math.min(this.refusedBytes, DISK_LIMITS.ordinaryFileBytes) : 0;
    await mustHaveFreeSpace(this.files, neededBytes);
  }

  urlOf(name: string): Promise<string> {
    return Promise.resolve(`${this.baseUrl()}/files/${encodeBlobName(name)}`);
  }

  sweep(beforeMs: number): Promise<void> {
    return removeStaleEntries(this.incoming, '', beforeMs);
  }

  private sidecarPath(name: string): string {
    return join(this.meta, `${name}.json`);
  }

  private async readSidecar(name: string): Promise<Sidecar | undefined> {
    const text = await readFile(this.sidecarPath(name), 'utf8').catch(undefinedIfAbsent);
    return text === undefined ? undefined : (JSON.parse(text) as Sidecar);
  }

  private writeSidecar(sidecar: Sidecar): Promise<void> {
    const target = this.sidecarPath(sidecar.name);
    return withStagedFile(this.incoming, [JSON.stringify(sidecar)], (staged) => moveIntoPlace(staged, target));
  }
}
