import { ServiceError } from '../errors.js';
import { withDeadline } from './deadline.js';

export type Bytes = AsyncIterable<Uint8Array>;

/** Each piece costs a trip through the thread pool and every wrapper on its way, so Node's 64 KB is too small. */
export const DISK_BUFFER_BYTES = 2 ** 19;

export function formatSize(bytes: number): string {
  return bytes >= 2 ** 20 ? `${Math.round(bytes / 2 ** 20)} MB` : `${Math.round(bytes / 2 ** 10)} KB`;
}

export function tooLarge(subject: string, maxBytes: number): ServiceError {
  return new ServiceError('limit_exceeded', `${subject} is larger than the limit of ${formatSize(maxBytes)}`);
}

/** Passes bytes on, and fails as soon as there are more than `maxBytes`. */
export async function* limitBytes(source: Bytes, maxBytes: number, subject: string): Bytes {
  let size = 0;
  for await (const chunk of source) {
    size += chunk.length;
    if (size > maxBytes) throw tooLarge(subject, maxBytes);
    yield chunk;
  }
}

export async function collectBytes(source: Bytes): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of source) chunks.push(chunk);
  return Buffer.concat(chunks);
}

/** Reads the first piece now, so that a source which cannot be opened fails here, and not in its consumer. */
export async function started(source: Bytes): Promise<Bytes> {
  const pieces = source[Symbol.asyncIterator]();
  let first: IteratorResult<Uint8Array> | undefined = await pieces.next();
  const next = (): Promise<IteratorResult<Uint8Array>> => {
    const result = first ? Promise.resolve(first) : pieces.next();
    first = undefined;
    return result;
  };
  return { [Symbol.asyncIterator]: () => ({ next, return: pieces.return?.bind(pieces) }) };
}

/** Fails when the source keeps us waiting; time that the consumer takes does not count. Leaves the source open. */
export async function* withIdleLimit(source: Bytes, idleMs: number, onIdle: () => Error): Bytes {
  const chunks = source[Symbol.asyncIterator]();
  for (;;) {
    const next = await withDeadline(chunks.next(), idleMs, onIdle);
    if (next.done) return;
    yield next.value;
  }
}
