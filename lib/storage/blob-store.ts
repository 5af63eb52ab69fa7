import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { DISK_BUFFER_BYTES, type Bytes } from '../async/byte-streams.js';
import { answerWithin, ignore, unlessAborted } from '../async/deadline.js';
import { diskFull, isDiskFull } from '../disk-space.js';
import { ServiceError } from '../errors.js';
import { decodeFacts, encodeChange, encodeFacts, type BlobFacts } from './blob-facts.js';
import { isValidBlobName } from './blob-names.js';
import { TransferWatch } from './transfer-watch.js';
import type { BlobHeaders, ByteRange, DeleteOutcome, DriverBlob, Retention, StorageDriver } from './types.js';

export type BlobBody = Buffer | { path: string; size: number } | Bytes;

export interface BlobInfo extends Omit<DriverBlob, 'metadata'> {
  facts: BlobFacts;
}

export interface BlobDescription extends BlobHeaders {
  retention: Retention;
  facts: BlobFacts;
}

function toInfo({ metadata, ...blob }: DriverBlob): BlobInfo {
  return { ...blob, facts: decodeFacts(metadata) };
}

function checked(name: string): string {
  if (isValidBlobName(name)) return name;
  throw new ServiceError('invalid_parameter', 'That is not a valid name for a stored file');
}

function sourceOf(body: BlobBody): { open(): Bytes | Buffer[]; size?: number } {
  if (Buffer.isBuffer(body)) return { open: () => [body], size: body.length };
  return 'size' in body
    ? { open: () => createReadStream(body.path, { highWaterMark: DISK_BUFFER_BYTES }), size: body.size }
    : { open: () => body };
}

/** Stands in front of every driver: checks names, sets deadlines, and turns vendor errors into `store_unavailable`. */
export class BlobStore {
  constructor(
    private readonly driver: StorageDriver,
    private readonly label: string,
    private readonly deadlineMs: number,
  ) {}

  /** A failure of `body`, or an abort, is rethrown as it is. */
  async put(name: string, body: BlobBody, { facts, ...rest }: BlobDescription, signal?: AbortSignal): Promise<void> {
    checked(name);
    signal?.throwIfAborted();
    await this.driver.prepare();
    const controller = new AbortController();
    const abort = (): void => controller.abort(signal?.reason);
    const watch = this.watch(controller);
    const source = sourceOf(body);
    async function* watched(): Bytes {
      try {
        for await (const chunk of source.open()) {
          watch.progress(true);
          yield chunk;
          if (controller.signal.aborted) break;
          watch.progress(false);
        }
      } catch (error) {
        controller.abort(error);
      }
      // Ending quietly would let the driver commit a short blob.
      controller.signal.throwIfAborted();
      watch.progress(true);
    }
    const open = (): Readable => Readable.from(watched(), { objectMode: false }).on('error', ignore);
    signal?.addEventListener('abort', abort);
    try {
      const upload = { ...rest, open, size: source.size, metadata: encodeFacts(facts) };
      await unlessAborted(this.driver.put(name, upload, controller.signal), controller.signal);
    } catch (error) {
      if (!controller.signal.aborted) controller.abort(this.unavailable(error));
      throw controller.signal.reason;
    } finally {
      watch.stop();
      signal?.removeEventListener('abort', abort);
    }
  }

  /** Fails with `not_found` on the first read if the blob is missing. */
  async *read(name: string, range?: ByteRange): Bytes {
    checked(name);
    await this.driver.prepare();
    const controller = new AbortController();
    const watch = this.watch(controller);
    let stream: Readable | undefined;
    try {
      stream = await unlessAborted(this.driver.read(name, range, controller.signal), controller.signal);
      if (!stream) throw new ServiceError('not_found', 'The file is no longer stored');
      const chunks = (stream.on('error', ignore) as Bytes)[Symbol.asyncIterator]();
      for (;;) {
        const next = await unlessAborted(chunks.next(), controller.signal);
        if (next.done) return;
        watch.progress(false);
        yield next.value;
        watch.progress(true);
      }
    } catch (error) {
      throw this.unavailable(error);
    } finally {
      watch.stop();
      if (stream && !stream.readableEnded) controller.abort();
      stream?.destroy();
    }
  }

  async exists(name: string): Promise<boolean> {
    return this.call((signal) => this.driver.exists(checked(name), signal));
  }

  async stat(name: string): Promise<BlobInfo | undefined> {
    const blob = await this.call((signal) => this.driver.stat(checked(name), signal));
    return blob && toInfo(blob);
  }

  async retentionOf(name: string): Promise<Retention | undefined> {
    return this.call((signal) => this.driver.retentionOf(checked(name), signal));
  }

  /** False for a missing blob. Facts that are not given keep their values, unless `headers` describe the blob anew. */
  async update(name: string, retention: Retention, facts: BlobFacts, headers?: BlobHeaders): Promise<boolean> {
    const change = { retention, metadata: headers ? encodeFacts(facts) : encodeChange(facts), headers };
    return this.call((signal) => this.driver.update(checked(name), change, signal));
  }

  async delete(name: string, { sparePermanent = false } = {}): Promise<DeleteOutcome> {
    return this.call((signal) => this.driver.delete(checked(name), sparePermanent, signal));
  }

  /** Everything under a folder, or without one, in the whole store. */
  async list(folder?: string): Promise<BlobInfo[]> {
    const prefix = folder === undefined ? '' : `${checked(folder)}/`;
    const found: BlobInfo[] = [];
    let page: string | undefined;
    do {
      const { blobs, next } = await this.call((signal) => this.driver.list(prefix, page, signal));
      for (const blob of blobs) found.push(toInfo(blob));
      page = next;
    } while (page);
    return found;
  }

  ping(): Promise<void> {
    return this.call((signal) => this.driver.ping(signal));
  }

  mustHaveRoom({ forRefusedFile = false } = {}): Promise<void> {
    return this.call(async () => this.driver.mustHaveRoom?.(forRefusedFile));
  }

  urlOf(name: string): Promise<string> {
    return this.driver.urlOf(name);
  }

  async sweep(beforeMs: number): Promise<void> {
    await this.driver.sweep?.(beforeMs);
  }

  /** Runs one short call to the store under its deadline. */
  async call<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    await this.driver.prepare();
    const controller = new AbortController();
    try {
      return await answerWithin(this.deadlineMs, work(controller.signal), () => controller.abort());
    } catch (error) {
      throw this.unavailable(error);
    }
  }

  private watch(controller: AbortController): TransferWatch {
    return new TransferWatch(
      () => this.ping(),
      (error) => controller.abort(this.unavailable(error)),
    );
  }

  private unavailable(cause: unknown): ServiceError {
    if (cause instanceof ServiceError) return cause;
    if (isDiskFull(cause)) return diskFull('data folder', cause);
    return new ServiceError('store_unavailable', `${this.label} is not available; try again shortly`, { cause });
  }
}
