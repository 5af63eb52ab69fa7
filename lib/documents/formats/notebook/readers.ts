import { code, heading, type Block } from '../../model/index.js';
import { readText } from '../../text/read-text.js';
import type { BlockResult, ConvertOptions, ReadContext, ReaderTable } from '../../types.js';
import { markdownBlocks } from '../written/markdown.js';
import { joined, outputBlocks, pictureIn, type Bundle, type Output, type Text } from './outputs.js';

interface Cell {
  cell_type?: string;
  source?: Text;
  attachments?: Record<string, Bundle>;
  outputs?: Output[];
  // These three are from before version 4.
  input?: Text;
  language?: string;
  level?: number;
}

interface Notebook {
  cells?: Cell[];
  worksheets?: { cells: Cell[] }[];
  metadata?: {
    title?: unknown;
    authors?: unknown;
    kernelspec?: { language?: string };
    language_info?: { name?: string };
  };
}

/** A picture that lies in the notebook itself, in Markdown or in HTML. */
const EMBEDDED_PICTURE =
  /!\[([^\]\n]{0,1000})\]\(((?:attachment|data):[^)]*)\)|<img\s[^<>]*?src=["']((?:attachment|data):[^"']*)["'][^<>]*>/g;

function textCellBlocks(source: string, { attachments = {} }: Cell, options: ConvertOptions): Block[] {
  const blocks: Block[] = [];
  const addText = (text: string): void => void blocks.push(...markdownBlocks(text));
  let start = 0;
  for (const { 0: whole, 1: description = '', 2: inMarkdown, 3: inHtml, index } of source.matchAll(EMBEDDED_PICTURE)) {
    addText(source.slice(start, index));
    const address = inMarkdown ?? inHtml!;
    const [, type = 'image/svg+xml', data = address] = /^data:(image\/[\w+.-]+);base64,([^]+)/.exec(address) ?? [];
    blocks.push(
      ...pictureIn(attachments[address.slice('attachment:'.length)] ?? { [type]: data }, description, options),
    );
    start = index + whole.length;
  }
  addText(source.slice(start));
  return blocks;
}

function authorsOf(authors: unknown): string {
  const names = [authors].flat().map((one) => (one as { name?: unknown } | undefined)?.name ?? one);
  return names.filter((name) => typeof name === 'string').join('; ');
}

async function readNotebook(context: ReadContext): Promise<BlockResult> {
  const decoded = await readText(context);
  const { cells: own, worksheets, metadata } = JSON.parse(decoded.text) as Notebook;
  const cells = own ?? worksheets?.flatMap((sheet) => sheet.cells);
  if (!Array.isArray(cells)) throw new Error('it has no cells');
  const language = metadata?.language_info?.name ?? metadata?.kernelspec?.language;
  const warnings = new Set(decoded.warnings);
  const blocks = cells.flatMap((cell) => {
    const source = joined(cell.source ?? cell.input).replace(/\r\n?/g, '\n');
    if (cell.cell_type === 'markdown') return textCellBlocks(source, cell, context.options);
    if (cell.cell_type === 'heading') return heading(cell.level ?? 1, source);
    const listing = code(source, cell.cell_type === 'code' ? (cell.language ?? language) : undefined);
    return [...listing, ...outputBlocks(cell.outputs ?? [], context.options, warnings)];
  });
  const title = typeof metadata?.title === 'string' ? metadata.title : undefined;
  return { blocks, warnings: [...warnings], metadata: { title, author: authorsOf(metadata?.authors) } };
}

export const readers: ReaderTable = { notebook: [{ name: 'notebook', native: false, read: readNotebook }] };
