import { rm, stat, statfs, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { ignore } from './async/deadline.js';
import { messageOf, ServiceError } from './errors.js';
import { DISK_LIMITS } from './limits.js';

type Folder = 'data folder' | 'temporary folder';

/** LMDB gives only the system's wording, and no name for the error. */
export function isDiskFull(error: unknown): boolean {
  if (error instanceof ServiceError) return false;
  const { code } = (error ?? {}) as NodeJS.ErrnoException;
  return code === 'ENOSPC' || code === 'EDQUOT' || /No space left on device|quota exceeded/.test(messageOf(error));
}

export function diskFull(folder: Folder, cause?: unknown): ServiceError {
  return new ServiceError(
    'storage_full',
    `The disk of the service's ${folder} is full; free some space and try again`,
    {
      cause,
    },
  );
}

async function freeBytesAt(path: string): Promise<number> {
  const disk = await statfs(path).catch(ignore);
  // A folder that is not made yet will be on its parent's disk. Some network disks give no size at all.
  if (!disk) return dirname(path) === path ? Infinity : freeBytesAt(dirname(path));
  return disk.blocks === 0 ? Infinity : disk.bavail * disk.bsize;
}

export async function hasFreeSpace(path: string, bytes = 0): Promise<boolean> {
  return (await freeBytesAt(path)) >= DISK_LIMITS.freeBytes + bytes;
}

export async function mustHaveFreeSpace(path: string, bytes = 0, folder: Folder = 'data folder'): Promise<void> {
  if (!(await hasFreeSpace(path, bytes))) throw diskFull(folder);
}

/** A file that only takes up room. Removing it lets a database on a full disk record the deletes that free more. */
export class DiskReserve {
  private readonly path: string;
  private isKept = false;

  constructor(private readonly folder: string) {
    this.path = join(folder, 'reserve');
  }

  /** Sets the room aside, unless that would itself fill the disk. */
  async keep(): Promise<void> {
    if (this.isKept) return;
    const { reserveBytes, freeBytes } = DISK_LIMITS;
    this.isKept = (await stat(this.path).catch(ignore))?.size === reserveBytes;
    if (this.isKept || (await freeBytesAt(this.folder)) < reserveBytes + freeBytes) return;
    this.isKept = true;
    await writeFile(this.path, Buffer.alloc(reserveBytes)).catch(() => this.giveUp());
  }

  async giveUp(): Promise<void> {
    this.isKept = false;
    await rm(this.path, { force: true });
  }
}
