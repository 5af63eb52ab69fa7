import { addAbortSignal, type Readable } from 'node:stream';
import { ServiceError } from '../errors.js';
import type { RangeSource } from './types.js';

const BLOCK_BYTES = 4 * 1024 * 1024;
/** ffmpeg hops between a file's index and its sound, and over each piece of picture; without a cache every hop is a download. */
const BLOCKS_KEPT = 6;

/** Reads a `RangeSource` in whole blocks, so that no connection to the store sits idle while the reader is busy. */
export class RangeReader {
  private readonly blocks = new Map<number, Promise<Buffer>>();

  constructor(
    private readonly source: RangeSource,
    private readonly signal: AbortSignal,
  ) {}

  get size(): number {
    return this.source.size;
  }

  async *from(position: number): AsyncGenerator<Buffer> {
    while (position < this.size) {
      const within = position % BLOCK_BYTES;
      const bytes = (await this.block(position - within)).subarray(within);
      yield bytes;
      position += bytes.length;
    }
  }

  private block(start: number): Promise<Buffer> {
    const block = this.blocks.get(start) ?? this.download(start);
    this.blocks.delete(start);
    this.blocks.set(start, block);
    if (this.blocks.size > BLOCKS_KEPT) this.blocks.delete(this.blocks.keys().next().value!);
    return block;
  }

  private async download(start: number): Promise<Buffer> {
    const length = Math.min(BLOCK_BYTES, this.size - start);
    const pieces = (await (await this.open(start, start + length - 1)).toArray()) as Buffer[];
    const bytes = Buffer.concat(pieces);
    if (bytes.length !== length) {
      throw new ServiceError('store_unavailable', 'The stored recording could not be read in full');
    }
    return bytes;
  }

  /** Gives up on an abort even if the store never answers; a stream that arrives later is destroyed. */
  private open(start: number, end: number): Promise<Readable> {
    const { signal } = this;
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const giveUp = (): void => reject(signal.reason as Error);
      const opening = this.source.read(start, end);
      signal.addEventListener('abort', giveUp);
      opening
        .then((stream) => addAbortSignal(signal, stream).on('error', reject))
        .then(resolve, reject)
        .finally(() => signal.removeEventListener('abort', giveUp));
    });
  }
}
