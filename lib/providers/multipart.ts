import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import type { SourceFile } from '../documents/types.js';

export interface RequestBody {
  headers: Record<string, string>;
  bytes(): AsyncIterable<Buffer>;
}

/** Streams the file as the part `file`, with a Content-Length: many gateways refuse a chunked upload. */
export async function multipart(file: SourceFile, fields: Record<string, string> = {}): Promise<RequestBody> {
  const boundary = randomUUID();
  const part = (name: string): string => `--${boundary}\r\nContent-Disposition: form-data; name="${name}"`;
  const filename = (file.filename || 'file').replace(/["\\\p{Cc}]/gu, encodeURIComponent);
  const type = /^[\w.+-]+\/[\w.+-]+/.exec(file.contentType ?? '')?.[0] ?? 'application/octet-stream';
  const opening = Buffer.from(
    Object.entries(fields)
      .map(([name, value]) => `${part(name)}\r\n\r\n${value}\r\n`)
      .join('') + `${part('file')}; filename="${filename}"\r\nContent-Type: ${type}\r\n\r\n`,
  );
  const closing = Buffer.from(`\r\n--${boundary}--\r\n`);
  const { size } = await stat(file.path);
  return {
    headers: {
      'content-type': `multipart/form-data; boundary=${boundary}`,
      'content-length': String(opening.length + size + closing.length),
    },
    async *bytes() {
      yield opening;
      yield* createReadStream(file.path);
      yield closing;
    },
  };
}
