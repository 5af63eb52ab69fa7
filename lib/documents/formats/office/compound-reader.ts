import { readFile } from 'node:fs/promises';
import type { ReadContext, Reader, ReadResult } from '../../types.js';

/** The top-level stream of that name; empty when there is none. */
export type StreamOf = (name: string) => Buffer;

/** A reader of a format kept in an OLE compound file. */
export function compoundReader(name: string, read: (streamOf: StreamOf, context: ReadContext) => ReadResult): Reader {
  return {
    name,
    native: false,
    async read(context) {
      const [{ default: cfb }, bytes] = await Promise.all([import('cfb'), readFile(context.path)]);
      try {
        const container = cfb.parse(bytes);
        return read((stream) => {
          const content = cfb.find(container, `/${stream}`)?.content ?? [];
          return Buffer.isBuffer(content) ? content : Buffer.from(content);
        }, context);
      } catch (error) {
        // An offset that points at nothing surfaces as one of these, with a message that would tell the user nothing.
        const isBadOffset = ['RangeError', 'TypeError'].includes((error as Error).name);
        throw isBadOffset ? new Error('the file is damaged', { cause: error }) : error;
      }
    },
  };
}
