import { randomUUID } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { mkdtemp, readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { DISK_BUFFER_BYTES, formatSize, type Bytes } from './async/byte-streams.js';
import { ignore } from './async/deadline.js';
import { lazy } from './async/lazy.js';
import { diskFull, isDiskFull, mustHaveFreeSpace } from './disk-space.js';
import { ServiceError } from './errors.js';

/** Cleanup removes a temp folder with this prefix once it has not changed for an hour. */
export const SCRATCH_PREFIX = 'cortex-scratch-';

/** One piece of work's private folder, made on first use and removed when the work ends. */
export interface Scratch {
  folder(): Promise<string>;
  newPath(): Promise<string>;
  save(bytes: Bytes): Promise<{ path: string; size: number }>;
}

/** Removes the entries of `folder` that start with `prefix` and were last changed before `beforeMs`. */
export async function removeStaleEntries(folder: string, prefix: string, beforeMs: number): Promise<void> {
  for (const name of (await readdir(folder).catch(ignore)) ?? []) {
    if (!name.startsWith(prefix)) continue;
    const path = join(folder, name);
    const stats = await stat(path).catch(ignore);
    // In a shared temp folder, an entry may be another user's.
    if (stats && stats.mtimeMs < beforeMs) await rm(path, { recursive: true, force: true }).catch(ignore);
  }
}

/** Shares a budget of temp space between the requests of one instance. */
export class TempDisk {
  private usedBytes = 0;

  constructor(
    readonly maxBytes: number,
    private readonly root: string,
  ) {}

  async use<T>(work: (scratch: Scratch) => Promise<T>): Promise<T> {
    const folder = lazy(() => mkdtemp(join(this.root, SCRATCH_PREFIX)));
    const newPath = async (): Promise<string> => join(await folder(), randomUUID());
    let ownBytes = 0;
    const reserve = (bytes: number): void => {
      this.mustHaveRoom(bytes, ownBytes);
      ownBytes += bytes;
      this.usedBytes += bytes;
    };
    const save: Scratch['save'] = async (bytes) => {
      const path = await newPath();
      let size = 0;
      const counted = async function* (): Bytes {
        for await (const chunk of bytes) {
          reserve(chunk.length);
          size += chunk.length;
          yield chunk;
        }
      };
      await pipeline(counted, createWriteStream(path, { highWaterMark: DISK_BUFFER_BYTES })).catch(explainFullDisk);
      return { path, size };
    };
    try {
      return await work({ folder, newPath, save });
    } catch (error) {
      return explainFullDisk(error);
    } finally {
      const made = await folder.peek()?.catch(ignore);
      if (made) await rm(made, { recursive: true, force: true, maxRetries: 2 }).catch(ignore);
      this.usedBytes -= ownBytes;
    }
  }

  mustHaveFreeSpace(): Promise<void> {
    return mustHaveFreeSpace(this.root, 0, 'temporary folder');
  }

  /** Collects what a killed process left behind. */
  sweep(beforeMs: number): Promise<void> {
    return removeStaleEntries(this.root, SCRATCH_PREFIX, beforeMs);
  }

  private mustHaveRoom(bytes: number, ownBytes: number): void {
    if (ownBytes + bytes > this.maxBytes) {
      const limit = formatSize(this.maxBytes);
      throw new ServiceError(
        'limit_exceeded',
        `The file needs more than the ${limit} of temporary disk space available`,
      );
    }
    if (this.usedBytes + bytes > this.maxBytes)
      throw new ServiceError('busy', 'Other requests are using all the temporary disk space; try again shortly');
  }
}

function explainFullDisk(error: unknown): never {
  throw isDiskFull(error) ? diskFull('temporary folder', error) : error;
}
