// Text that was made elsewhere: by an outside converter, or from speech.
import { readFile } from 'node:fs/promises';
import { transcriptBlocks, verbatim, type TimedText } from '../../model/index.js';
import type { BlockResult, ReadContext, ReaderTable } from '../../types.js';

async function readMarkdown({ path }: ReadContext): Promise<BlockResult> {
  return { blocks: verbatim(await readFile(path, 'utf8'), 'markdown') };
}

async function readTranscript({ path }: ReadContext): Promise<BlockResult> {
  const blocks = transcriptBlocks(JSON.parse(await readFile(path, 'utf8')) as TimedText[]);
  return { blocks, metadata: { duration: blocks.at(-1)?.place?.end } };
}

export const readers: ReaderTable = {
  markdown: [{ name: 'markdown', native: false, read: readMarkdown }],
  transcript: [{ name: 'transcript', native: false, read: readTranscript }],
};
