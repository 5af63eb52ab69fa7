import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { DISK_BUFFER_BYTES, limitBytes, type Bytes } from '../async/byte-streams.js';
import { REQUEST_LIMITS } from '../limits.js';
import { extensionOf, folderOf } from '../storage/blob-names.js';
import type { Scratch } from '../temp-disk.js';
import { displayName, headersFor } from './file-names.js';
import { identify, type LocalFile } from './local-file.js';
import { discardBlobs, storeLoose } from './loose-blobs.js';
import type { IntakeStores } from './stores.js';

export interface IncomingFile {
  bytes: Bytes;
  filename: string;
  contentType?: string;
}

/** Takes in files for one call. */
export interface Intake {
  /**
   * A small file waits on disk. A larger one streams into storage as a working file, under the name that it will
   * have if it is kept under `requestId`, with only its start on disk.
   */
  receive(incoming: IncomingFile, requestId: string, rename?: (start: LocalFile) => string): Promise<LocalFile>;
  /** Says that the working file has become an upload, and must stay. */
  keep(this: void, name: string): void;
  scratch: Scratch;
}

export function newBlobName(
  requestId: string,
  { filename, type }: Pick<LocalFile, 'filename'> & Partial<LocalFile>,
): string {
  return `${folderOf(requestId)}/${randomUUID()}${extensionOf(filename) || extensionOf(type?.extension)}`;
}

/** Whatever was received and not kept is removed when `work` ends. */
export function withIntake<T>(ctx: IntakeStores, work: (intake: Intake) => Promise<T>): Promise<T> {
  return ctx.tempDisk.use(async (scratch) => {
    const working = new Set<string>();

    const receive: Intake['receive'] = async ({ bytes, filename, contentType }, requestId, rename) => {
      const chunks = limitBytes(bytes, ctx.config.maxFileBytes, 'The file')[Symbol.asyncIterator]();
      let size = 0;
      let isWhole = false;
      async function* upTo(maxBytes: number): Bytes {
        while (size <= maxBytes) {
          const next = await chunks.next();
          if (next.done) return void (isWhole = true);
          size += next.value.length;
          yield next.value;
        }
      }
      const { path } = await scratch.save(upTo(REQUEST_LIMITS.spoolBytes));
      const start = await identify({ path, size, filename: displayName(filename), contentType, isWhole, scratch });
      if (start.isWhole) return start;

      async function* everything(): Bytes {
        yield* createReadStream(path, { highWaterMark: DISK_BUFFER_BYTES });
        yield* upTo(Infinity);
      }
      const name = newBlobName(requestId, { ...start, filename: rename?.(start) ?? start.filename });
      working.add(name);
      const headers = headersFor(start.type, start.filename);
      await storeLoose(ctx, { name, headers, facts: { role: 'working' } }, everything());
      return { ...start, size, stored: { store: ctx.primary, name } };
    };

    let failure: unknown;
    try {
      return await work({ receive, keep: (name) => working.delete(name), scratch });
    } catch (error) {
      throw (failure = error);
    } finally {
      await discardBlobs(ctx, [...working], failure);
    }
  });
}
