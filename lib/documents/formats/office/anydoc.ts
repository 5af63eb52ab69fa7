import { readFile } from 'node:fs/promises';
import type { ConvertErrorCode } from '@firecrawl/anydoc';
import { messageOf, ServiceError } from '../../../errors.js';
import type { Reader } from '../../types.js';
import { encryptedDocument } from './encrypted.js';

/** anydoc's own size limits are not ours, so crossing one gives way to the next reader like any other failure. */
function toServiceError(error: unknown): ServiceError {
  if ((error as { code?: ConvertErrorCode }).code === 'encrypted') return encryptedDocument();
  return new ServiceError('document_unreadable', messageOf(error), { cause: error });
}

export const anydocReader: Reader = {
  name: 'anydoc',
  native: true,
  async read({ path, format }) {
    const anydoc = await import('@firecrawl/anydoc');
    const bytes = await readFile(path);
    try {
      const markdown = await anydoc.toMarkdownBytes(bytes, anydoc.formatFromExtension(format));
      const { markdownBlocks } = await import('../written/markdown.js');
      return { blocks: markdownBlocks(markdown) };
    } catch (error) {
      throw toServiceError(error);
    }
  },
};

/** anydoc as a last resort, with a warning of what it leaves out. */
export function anydocFallback(warning: string): Reader {
  return { ...anydocReader, read: async (context) => ({ ...(await anydocReader.read(context)), warnings: [warning] }) };
}
