import { extensionOfName } from '../../detection/hints.js';
import { verbatim, type Verbatim } from '../../model/index.js';
import { readText } from '../../text/read-text.js';
import type { BlockResult, ReadContext, ReaderTable } from '../../types.js';

const SYNTAX_BY_EXTENSION = new Map<string, Verbatim['syntax']>([
  ...['.md', '.markdown', '.mdx', '.rmd', '.qmd'].map((extension) => [extension, 'markdown'] as const),
  ...['', '.txt', '.text'].map((extension) => [extension, 'plain'] as const),
]);

async function readPlain(context: ReadContext): Promise<BlockResult> {
  const { text, warnings } = await readText(context);
  const extension = context.type?.extension ?? extensionOfName(context.filename);
  return { blocks: verbatim(text, SYNTAX_BY_EXTENSION.get(extension) ?? 'code'), warnings };
}

export const readers: ReaderTable = { text: [{ name: 'text', native: false, read: readPlain }] };
