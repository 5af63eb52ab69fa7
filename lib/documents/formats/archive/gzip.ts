import { createReadStream } from 'node:fs';
import { open } from 'node:fs/promises';
import { posix } from 'node:path';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import type { Unwrap } from '../../registry.js';

const HEADER_BYTES = 10;
const FLAG = { extra: 4, name: 8 };
/** Each piece costs a trip through the thread pool, so zlib's 16 KB is too small. */
export const UNPACK_OPTIONS = { chunkSize: 256 * 1024 };

export async function headOf(path: string): Promise<Buffer> {
  const file = await open(path);
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(1024), 0, 1024, 0);
    return buffer.subarray(0, bytesRead);
  } finally {
    await file.close();
  }
}

/** The name that the file had when it was packed, if the header keeps it (RFC 1952). */
function storedName(head: Buffer): string {
  if (head.length < HEADER_BYTES + 2 || !(head[3]! & FLAG.name)) return '';
  const start = HEADER_BYTES + (head[3]! & FLAG.extra ? 2 + head.readUInt16LE(HEADER_BYTES) : 0);
  return head.toString('utf8', start).split('\0', 1)[0]!;
}

export const unwrap: Unwrap = async ({ path, filename = '' }) => {
  const own = filename.replace(/\.(?:gz|gzip)$/i, '').replace(/\.svgz$/i, '.svg');
  const name = posix.extname(own) ? own : storedName(await headOf(path)) || own;
  // A failure of either stream reaches the reader of the last.
  return { name, size: 0, open: () => pipeline(createReadStream(path), createGunzip(UNPACK_OPTIONS), () => {}) };
};
