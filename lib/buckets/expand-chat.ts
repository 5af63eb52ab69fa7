import { chunkText } from '../documents/chunk-text.js';
import { ServiceError } from '../errors.js';
import { BUCKET_LIMITS, DOCUMENT_LIMITS } from '../limits.js';
import type { Context } from '../operations/context.js';
import { requireEntries } from './bucket-entries.js';
import { fillReferences, type JsonObject } from './bucket-references.js';
import { readTexts, renderText, type BucketText } from './read-bucket.js';

export interface ExpandOptions {
  contextId?: string;
  /** For all buckets of the request together, fences included. */
  maxCharacters?: number;
}

const CUT_NOTE = '[The text was cut here to fit maxCharacters.]\n\n';

/** As many whole chunks as fit. Where not even one would, the chunks are made smaller. */
function renderStart(item: BucketText, room: number): string {
  const textRoom = room - (renderText(item).length - item.text.length) - 1;
  if (item.failure || textRoom < 2) return '';
  let text = '';
  const chunkSize = Math.min(textRoom, DOCUMENT_LIMITS.chunkCharacters);
  for (const chunk of chunkText(item.text.slice(0, textRoom + 2 * chunkSize), chunkSize)) {
    if (text.length + chunk.length > textRoom) break;
    text += chunk;
  }
  return renderText({ ...item, text });
}

/** Fills the text of each bucket into `request`, and says whether any was cut. Sources are never deleted here. */
export async function expandChat(
  ctx: Context,
  request: JsonObject,
  { contextId, maxCharacters }: ExpandOptions,
): Promise<{ cut: boolean }> {
  let room = Math.min(maxCharacters ?? Infinity, BUCKET_LIMITS.expandedCharacters);
  let cut = false;
  await fillReferences(request, async (bucketId) => {
    const id = { bucketId, contextId };
    const entries = await requireEntries(ctx, id);
    if (cut) return CUT_NOTE;
    let filled = '';
    for await (const item of readTexts(ctx, id, entries, 'kept')) {
      const rendered = renderText(item);
      if (rendered.length > room) {
        if (maxCharacters === undefined) {
          const limit = BUCKET_LIMITS.expandedCharacters;
          throw new ServiceError(
            'limit_exceeded',
            `The buckets hold more than ${limit} characters; pass maxCharacters`,
          );
        }
        cut = true;
        return filled + renderStart(item, room - CUT_NOTE.length) + CUT_NOTE;
      }
      filled += rendered;
      room -= rendered.length;
    }
    return filled;
  });
  return { cut };
}
