import { collectBytes } from '../async/byte-streams.js';
import { hasCode } from '../errors.js';
import type { Context } from '../operations/context.js';
import type { ExtractedText } from './extract-text.js';

/** Markdown whose first line is a comment holding the reader and its warnings, which may be too long for metadata. */
export function encodeText({ text, reader, warnings }: ExtractedText): Buffer {
  const note = JSON.stringify({ reader, warnings }).replaceAll('>', '\\u003e');
  return Buffer.from(`<!-- ${note} -->\n${text}`);
}

export async function readStoredText(ctx: Context, name: string): Promise<ExtractedText | undefined> {
  try {
    const stored = (await collectBytes(ctx.primary.read(name))).toString();
    const end = stored.indexOf(' -->\n');
    const note = JSON.parse(stored.slice('<!-- '.length, end)) as Omit<ExtractedText, 'text'>;
    return { text: stored.slice(end + ' -->\n'.length), ...note };
  } catch (error) {
    if (hasCode(error, 'not_found')) return undefined;
    throw error;
  }
}
