import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { z } from 'zod';
import type { Text } from '../../async/text-pieces.js';
import { digest } from '../../digest.js';
import type { LocalFile } from '../../files/local-file.js';
import { markdownFileSchema } from '../../http/schemas.js';
import type { Context } from '../../operations/context.js';
import type { Progress } from '../../records/progress.js';
import { extractText } from '../../text/extract-text.js';
import type { SourceOpener } from './open-source.js';
import { partOf } from './parts.js';
import { RecentTexts } from './recent-texts.js';

const { ocr, language, password, pageMarkers, content, links, output, maxTokens } = markdownFileSchema.shape;

/** The tool's arguments, apart from `uri`, whose description depends on the transport. */
export const toolOptions = z.object({
  start: z.int().min(0).describe('Where to go on in a long text: the number that the last part named.').optional(),
  ...{ ocr, language, password, pageMarkers, content, links, output, maxTokens },
});

type ToolOptions = z.output<typeof toolOptions>;

interface ToolText {
  text: Text;
  warnings: string[];
}

const recent = new RecentTexts<ToolText>();

/** The file is fetched for every part and known by its bytes, so a changed or deleted one is never served from memory. */
async function identityOf({ path, isWhole, stored, filename, type }: LocalFile): Promise<string> {
  const hash = createHash('sha256');
  await pipeline(createReadStream(path), hash);
  return digest(hash.digest('hex'), isWhole || stored?.name, filename, type);
}

async function read(ctx: Context, file: LocalFile, options: ToolOptions, progress?: Progress): Promise<ToolText> {
  const { text, blocks, chunks, warnings } = await extractText(ctx, file, options, progress);
  // One JSON object a line, so that a part can end between two of them.
  const lines = (blocks ?? chunks)?.map((item) => JSON.stringify(item));
  return { text: lines?.join('\n') ?? text, warnings };
}

/** Resolves to a part of the file's text, followed by whatever a model should know about it. */
export function convertToMarkdown(
  ctx: Context,
  open: SourceOpener,
  { uri, start = 0, ...options }: ToolOptions & { uri: string },
  progress?: Progress,
): Promise<string[]> {
  return ctx.tempDisk.use(async (scratch) => {
    const file = await open(ctx, scratch, uri);
    const key = digest(ctx.owner, await identityOf(file), options);
    const result = recent.get(key) ?? (await read(ctx, file, options, progress));
    const { part, note } = partOf(result.text, start);
    if (note) recent.keep(key, result);
    const warnings = result.warnings.map((warning) => `Warning: ${warning}`);
    const notes = [...warnings, ...(note ? [note] : [])].join('\n');
    return [part || 'The file holds no text.', ...(notes ? [notes] : [])];
  });
}
