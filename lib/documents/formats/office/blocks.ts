import { fenced } from '../../markdown/fence.js';
import { markdownTable } from '../../markdown/table.js';
import { inlineMarkdown, plainText, type Span } from './inline.js';

/** What every word-processing and slide reader produces. Except in `code`, `text` is Markdown. */
export type Block =
  | { kind: 'paragraph' | 'quote' | 'code' | 'markdown'; text: string }
  | { kind: 'heading'; level: number; text: string }
  | { kind: 'item'; level: number; label: string; text: string }
  | { kind: 'table'; rows: string[][] };

export interface ParagraphRole {
  /** From 1. */
  heading?: number;
  /** The level counts from 0; the label is the number as displayed, or empty for a bullet. */
  list?: { level: number; label: string };
  quote?: boolean;
  code?: boolean;
}

const DEEPEST_HEADING = 6;

export function paragraphBlocks(spans: Span[], { heading, list, quote, code }: ParagraphRole = {}): Block[] {
  if (code && !heading && !list && !spans.some(({ markup }) => markup)) {
    return [{ kind: 'code', text: plainText(spans) }];
  }
  const text = inlineMarkdown(heading ? spans.map((span) => ({ ...span, bold: false })) : spans);
  if (!text) return [];
  if (heading) return [{ kind: 'heading', level: heading, text: list?.label ? `${list.label} ${text}` : text }];
  return [list ? { kind: 'item', ...list, text } : { kind: quote ? 'quote' : 'paragraph', text }];
}

/** Blocks as the text of one table cell or note: a line each, and a line for each row of an inner table. */
export function flatText(blocks: Block[]): string {
  const lines = blocks.flatMap((block) => {
    if (block.kind === 'table') return block.rows.map((row) => row.join(' / '));
    if (block.kind === 'code') return inlineMarkdown([{ text: block.text, code: true }]);
    return block.kind === 'item' ? `${block.label || '-'} ${block.text}` : block.text;
  });
  return lines.filter(Boolean).join('\n');
}

/** Text that is no part of the main flow, such as speaker notes, led by what it is. */
export function labelled(label: string, blocks: Block[]): Block[] {
  const text = flatText(blocks);
  return text ? [{ kind: 'quote', text: `${label}: ${text}` }] : [];
}

/** `openLevels` holds the source levels of the items above, so a skipped level never indents into a code block. */
function listItem({ level, label, text }: Extract<Block, { kind: 'item' }>, openLevels: number[]): string {
  while (openLevels.length > 0 && openLevels.at(-1)! >= level) openLevels.pop();
  const indent = '    '.repeat(openLevels.push(level) - 1);
  const marker = /^\d{1,9}[.)]$/.test(label) ? label : `- ${label}`.trim();
  return `${indent}${marker} ${text.replaceAll('\n', `\n${indent}    `)}`;
}

function blockMarkdown(block: Exclude<Block, { kind: 'item' }>): string {
  switch (block.kind) {
    case 'heading':
      return `${'#'.repeat(Math.min(block.level, DEEPEST_HEADING))} ${block.text.replaceAll('\n', ' ')}`;
    case 'quote':
      return `> ${block.text.replaceAll('\n', '\n> ')}`;
    case 'code':
      return block.text.trim() && fenced(block.text.trimEnd());
    case 'table':
      return markdownTable(block.rows);
    case 'markdown':
    case 'paragraph':
      return block.text;
  }
}

function joinCodeLines(blocks: Block[]): Block[] {
  const joined: Block[] = [];
  for (const block of blocks) {
    const last = joined.at(-1);
    if (block.kind === 'code' && last?.kind === 'code') last.text += `\n${block.text}`;
    else joined.push(block.kind === 'code' ? { ...block } : block);
  }
  return joined;
}

export function blocksToMarkdown(blocks: Block[]): string {
  const parts: string[] = [];
  let openLevels: number[] = [];
  for (const block of joinCodeLines(blocks)) {
    const separator = block.kind === 'item' && openLevels.length > 0 ? '\n' : '\n\n';
    if (block.kind !== 'item') openLevels = [];
    const text = block.kind === 'item' ? listItem(block, openLevels) : blockMarkdown(block);
    if (text) parts.push(separator, text);
  }
  return parts.slice(1).join('');
}
