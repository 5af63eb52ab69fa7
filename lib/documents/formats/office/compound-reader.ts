import { readFile } from 'node:fs/promises';
import type { ReadContext, Reader, BlockResult } from '../../types.js';
import { withoutBarePictures } from './margins.js';
import { SUMMARY_STREAM, summaryMetadata } from './metadata.js';

/** The top-level stream of that name; empty when there is none. */
export type StreamOf = (name: string) => Buffer;

/** A reader of a format kept in an OLE compound file. */
export function compoundReader(name: string, read: (streamOf: StreamOf, context: ReadContext) => BlockResult): Reader {
  return {
    name,
    native: false,
    async read(context) {
      const [{ default: cfb }, bytes] = await Promise.all([import('cfb'), readFile(context.path)]);
      try {
        const container = cfb.parse(bytes);
        const streamOf: StreamOf = (stream) => {
          const content = cfb.find(container, `/${stream}`)?.content ?? [];
          return Buffer.isBuffer(content) ? content : Buffer.from(content);
        };
        const result = withoutBarePictures(read(streamOf, context), context.options);
        return { ...result, metadata: { ...summaryMetadata(streamOf(SUMMARY_STREAM)), ...result.metadata } };
      } catch (error) {
        // An offset that points at nothing surfaces as one of these, with a message that would tell the user nothing.
        const isBadOffset = ['RangeError', 'TypeError'].includes((error as Error).name);
        throw isBadOffset ? new Error('the file is damaged', { cause: error }) : error;
      }
    },
  };
}
