import { hasCode, messageOf, ServiceError } from '../errors.js';
import { comesFromFullDisk } from './isolation/full-disk.js';
import { hasContent, tidyMetadata } from './model/index.js';
import type { ReadContext, Reader, Reading } from './types.js';

const REASON_CHARACTERS = 200;
const SERVER_PATH = /(?<![\w.\]])(?:file:\/\/)?(?:[A-Za-z]:[\\/]|\/)(?:[^\s'"\\/]+[\\/])+[^\s'"),]*/g;

/** Why a library failed, in one line and without the server's paths. */
export function reasonOf(error: unknown): string {
  const [line = ''] = messageOf(error).split('\n');
  return line.slice(0, REASON_CHARACTERS).replace(SERVER_PATH, 'the file').replace(/\.$/, '');
}

/** The blocks from the first reader that succeeds. */
export async function tryReaders<Context extends ReadContext>(
  readers: Reader<Context>[],
  context: Context,
): Promise<Reading> {
  const { format } = context;
  const failures: string[] = [];
  for (const reader of readers) {
    if (reader.native && !context.nativeReaders) continue;
    try {
      const result = await reader.read(context);
      const { blocks } = result;
      if (failures.length > 0 && !hasContent(blocks)) throw new Error('it found no text');
      const takeover = failures.length ? [`The ${reader.name} reader took over after ${failures.join('; ')}.`] : [];
      const warnings = [...new Set([...takeover, ...(result.warnings ?? [])])];
      return {
        blocks,
        format,
        reader: result.reader ?? reader.name,
        warnings,
        metadata: tidyMetadata(result.metadata),
        isForCsv: result.isForCsv,
      };
    } catch (error) {
      if (comesFromFullDisk(error) || hasCode(error, 'document_encrypted', 'limit_exceeded', 'invalid_parameter'))
        throw error;
      failures.push(`${reader.name} failed (${reasonOf(error)})`);
    }
  }
  const tried = failures.join('; ') || 'it needs a native reader, and those are switched off';
  throw new ServiceError('document_unreadable', `The ${format} file could not be read: ${tried}`);
}
