import { digest } from '../digest.js';
import { attach, storeDerived } from '../files/attach.js';
import { headersFor, withExtension } from '../files/file-names.js';
import { findFile } from '../files/find.js';
import { openStored } from '../files/local-file.js';
import { copyOf, fileNotFound, filenameOf } from '../files/record-copies.js';
import type { FoundRecord } from '../records/file-records.js';
import type { Progress } from '../records/progress.js';
import { derivedName } from '../storage/blob-names.js';
import type { BlobInfo } from '../storage/blob-store.js';
import type { TextOptions } from './extract-text.js';
import { extractWithPictures, type PictureHome } from './pictures.js';
import { encodeText, readStoredText, type KeptText } from './stored-text.js';
import type { TextParts } from './text-parts.js';
import { MARKDOWN } from './text-types.js';

export interface Extract {
  kept: KeptText;
  cached: boolean;
}

/**
 * Names the extract by its options. The password is among them, so a protected file's text is only given to a caller
 * who knows it. Options at their defaults add nothing, which keeps the names of extracts that are already stored.
 */
export function extractSuffix(original: string, options: TextOptions): string {
  const { password, language, ocr = 'auto', pageMarkers = false, model, maxTokens } = options;
  const { output = 'text', content = 'all', links = 'keep', pictures = 'mark' } = options;
  const isPlain = output === 'text' && content === 'all' && links === 'keep' && pictures === 'mark';
  const shape = isPlain ? [] : [output, content, links, pictures, output === 'chunks' && maxTokens];
  return `extract-${digest(original, password, language, ocr, pageMarkers, model, ...shape)}`;
}

/** Pictures that sit beside a stored file, under the name of the extract that shows them. */
export function homeBeside(ctx: TextParts, original: Pick<BlobInfo, 'name' | 'facts'>, suffix: string): PictureHome {
  return {
    nameOf: (ending) => derivedName(original.name, `${suffix}-${ending}`),
    store: (ending, headers, body) =>
      storeDerived(ctx, original, { suffix: `${suffix}-${ending}`, role: 'picture', headers, body }),
  };
}

async function makeExtract(
  ctx: TextParts,
  { id, record }: FoundRecord,
  blob: BlobInfo,
  { suffix, options, progress }: { suffix: string; options: TextOptions; progress: Progress },
): Promise<KeptText> {
  const filename = filenameOf(record);
  const original = { name: blob.name, facts: { ...blob.facts, ...id, contextId: id.contextId } };
  const kept = await ctx.tempDisk.use(async (scratch) => {
    const file = await openStored(scratch, ctx.primary, blob, filename || undefined);
    return extractWithPictures(ctx, file, options, homeBeside(ctx, original, suffix), progress);
  });
  const headers = headersFor(MARKDOWN, withExtension(filename || 'extract', MARKDOWN.extension));
  const { name } = await storeDerived(ctx, original, {
    suffix: `${suffix}.md`,
    role: 'extract',
    headers,
    body: encodeText(kept),
  });
  const attached = await attach(ctx, id, original, [...Object.values(kept.pictureBlobs ?? {}), name], (current) => {
    const relatedFiles = current.relatedFiles ?? [];
    return relatedFiles.some((file) => file.name === name)
      ? current
      : { ...current, relatedFiles: [...relatedFiles, { name }] };
  });
  if (!attached) throw fileNotFound(id.hash);
  return kept;
}

/** A stored file's text, extracted once for each set of options. One from an older reader is made again. `language` is the one that OCR will use, asked for or not. */
export async function extractOnce(
  ctx: TextParts,
  found: FoundRecord,
  options: TextOptions & { refresh?: boolean },
  { language, progress }: { language?: string; progress: Progress },
): Promise<Extract> {
  const original = copyOf(ctx, found.record)?.name;
  if (!original) throw fileNotFound(found.id.hash);
  const suffix = extractSuffix(original, { ...options, language });
  const name = derivedName(original, `${suffix}.md`);
  const read = async (): ReturnType<typeof readStoredText> => (options.refresh ? undefined : readStoredText(ctx, name));
  const first = await read();
  if (first?.isCurrent) return { kept: first.kept, cached: true };

  return ctx.locks.once(['extract', name], ctx.signal, async () => {
    const stored = await read();
    if (stored?.isCurrent) return { kept: stored.kept, cached: true };
    const isStored = stored || (await ctx.primary.exists(original)) || (await findFile(ctx, found.id, new Set()));
    const blob = isStored ? await ctx.primary.stat(original) : undefined;
    // No reader took part in a transcript, and a provider would charge for making it again.
    const isFinal = !blob || /^(audio|video)\//.test(blob.contentType);
    if (stored && isFinal) return { kept: stored.kept, cached: true };
    if (!blob) throw fileNotFound(found.id.hash);
    return { kept: await makeExtract(ctx, found, blob, { suffix, options, progress }), cached: false };
  });
}
