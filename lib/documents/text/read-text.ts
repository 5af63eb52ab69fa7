import { closeSync, openSync, readSync } from 'node:fs';
import { charsetOf } from '../detection/hints.js';
import type { SourceFile } from '../types.js';
import { SURVEY_CHUNK_BYTES } from './charset-survey.js';
import { decodeChunks, type DecodedText } from './decode.js';

function* chunksOf(path: string, start: number): Generator<Buffer> {
  const file = openSync(path, 'r');
  try {
    for (let position = start, length = 1; length > 0; position += length) {
      const chunk = Buffer.allocUnsafe(SURVEY_CHUNK_BYTES);
      length = readSync(file, chunk, 0, chunk.length, position);
      if (length > 0) yield chunk.subarray(0, length);
    }
  } finally {
    closeSync(file);
  }
}

/** The file's text with every line end made `\n`. For workers, as it holds the thread until it is done. */
export function readText({ path, contentType }: SourceFile): Promise<DecodedText> {
  const options = { declared: charsetOf(contentType), unixLines: true };
  return new Promise((resolve) => resolve(decodeChunks((start) => chunksOf(path, start), options)));
}
