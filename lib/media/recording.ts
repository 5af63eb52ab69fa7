import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { createServer, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { resolve } from 'node:path';
import type { InputUrl } from './ffmpeg/commands.js';
import { RangeReader } from './range-reader.js';
import type { RangeSource, SplitRequest } from './types.js';

/** A split's input, readable both by this process and, with seeking, by ffmpeg. */
export interface Recording {
  url: InputUrl;
  size: number;
  bytes(): AsyncIterable<Buffer>;
  /** A buffer of the caller's own, shorter only where the recording ends. */
  read(start: number, length: number): Promise<Buffer>;
  close(): void;
}

/** A failed read aborts `control` with its error: ffmpeg would take it for the end of the file. */
export async function openRecording(input: SplitRequest['input'], control: AbortController): Promise<Recording> {
  if (!('path' in input)) return serveOnLoopback(input, control);
  const { path } = input;
  const { signal } = control;
  return {
    url: `file:${resolve(path)}`,
    size: (await stat(path)).size,
    bytes: () => createReadStream(path, { highWaterMark: 1024 * 1024, signal }),
    read: (start, length) =>
      firstBytes(createReadStream(path, { start, end: start + length - 1, highWaterMark: length, signal }), length),
    close: () => {},
  };
}

async function firstBytes(pieces: AsyncIterable<Buffer>, length: number): Promise<Buffer> {
  const bytes = Buffer.allocUnsafe(length);
  let filled = 0;
  for await (const piece of pieces) {
    filled += piece.copy(bytes, filled);
    if (filled === length) break;
  }
  return bytes.subarray(0, filled);
}

async function serveOnLoopback(source: RangeSource, control: AbortController): Promise<Recording> {
  const reader = new RangeReader(source, control.signal);
  const path = `/${randomUUID()}`;
  const server: Server = createServer((request, response) => {
    if (request.url !== path) return void response.writeHead(404).end();
    const start = Number(/^bytes=(\d+)-/.exec(request.headers.range ?? '')?.[1] ?? 0);
    sendFrom(start, reader, response).catch((error: unknown) => control.abort(error));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${path}`,
    size: source.size,
    bytes: () => reader.from(0),
    read: (start, length) => firstBytes(reader.from(start), length),
    close: () => server.close().closeAllConnections(),
  };
}

/** ffmpeg always asks for the rest of the file, and hangs up when it wants to seek. */
async function sendFrom(start: number, reader: RangeReader, response: ServerResponse): Promise<void> {
  const { size } = reader;
  if (start >= size) return void response.writeHead(416, { 'content-range': `bytes */${size}` }).end();
  response.writeHead(206, { 'content-length': size - start, 'content-range': `bytes ${start}-${size - 1}/${size}` });
  for await (const bytes of reader.from(start)) {
    await new Promise<void>((resume) => {
      const proceed = (): void => void (response.off('close', proceed), resume());
      response.on('close', proceed).write(bytes, proceed);
    });
    if (response.destroyed) return;
  }
  response.end();
}
