import { randomUUID } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { mkdir, open, rename, rm, rmdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { DISK_BUFFER_BYTES, type Bytes } from '../async/byte-streams.js';
import { ignore } from '../async/deadline.js';

export function undefinedIfAbsent(error: unknown): undefined {
  const { code } = error as NodeJS.ErrnoException;
  if (code === 'ENOENT' || code === 'ENOTDIR' || code === 'ENAMETOOLONG') return undefined;
  throw error;
}

/** Writes to a new file in `folder`, flushed to disk, and hands it to `use`, which moves or links it into place. */
export async function withStagedFile<T>(
  folder: string,
  content: Bytes | [string | Buffer],
  use: (path: string) => Promise<T>,
): Promise<T> {
  await mkdir(folder, { recursive: true, mode: 0o700 });
  const path = join(folder, randomUUID());
  const file = createWriteStream(path, { mode: 0o600, flush: true, highWaterMark: DISK_BUFFER_BYTES });
  const closed = new Promise<void>((resolve) => file.once('close', resolve));
  try {
    await pipeline(content, file);
    await closed;
    return await use(path);
  } finally {
    await closed;
    await rm(path, { force: true });
  }
}

export async function moveIntoPlace(staged: string, target: string): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    try {
      await mkdir(dirname(target), { recursive: true, mode: 0o700 });
      await rename(staged, target);
      break;
    } catch (error) {
      // A delete may have pruned the empty folder between the two steps.
      if (attempt === 5 || (error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
    }
  }
  // Makes the rename survive a power cut. Windows cannot open a folder, and does not need to.
  const folder = await open(dirname(target)).catch(ignore);
  await folder?.sync().catch(ignore);
  await folder?.close();
}

/** Removes the folders above `path` that are now empty, up to but not including `root`. */
export async function pruneFolders(path: string, root: string): Promise<void> {
  try {
    for (let folder = dirname(path); folder.length > root.length; folder = dirname(folder)) await rmdir(folder);
  } catch {
    // The folder holds something else.
  }
}
