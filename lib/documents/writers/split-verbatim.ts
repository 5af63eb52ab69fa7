import MarkdownIt, { type Token } from 'markdown-it';
import { oneLine, onPage, type Place, type Verbatim } from '../model/index.js';
import type { InlineSettings } from './inline.js';
import type { BlockType, Passage, Unit } from './passage.js';

const parser = new MarkdownIt({ html: true });
// Finding the blocks is far cheaper than reading what is inside them, which only headings need.
const blockParser = new MarkdownIt({ html: true }).disable(['inline', 'text_join', 'reference']);

const TYPES: Record<string, BlockType | undefined> = {
  heading_open: 'heading',
  bullet_list_open: 'list',
  ordered_list_open: 'list',
  table_open: 'table',
  blockquote_open: 'quote',
  fence: 'code',
  code_block: 'code',
};
const MARKER = /^<!-- (page|slide)(?: number:)? (\d{1,6}) -->$/;
const PICTURE = /^(?:!\[[^\]]*\]\([^)]*\)|\[Image: [^\]]*\]|<!-- image -->)$/;
const ADDRESS = String.raw`\((?:[^()\n]|\([^()\n]*\)){0,4096}\)`;
/** An escape or a code span, which stay; or a picture; or a link. */
const LINK = new RegExp(
  String.raw`\\.|\x60[^\x60\n]*\x60|(!?)\[((?:[^[\]\\]|\\.|\[[^[\]]{0,1000}\]){0,2000})\]${ADDRESS}`,
  'g',
);

function withoutAddresses(markdown: string): string {
  return markdown.replace(LINK, (whole, isPicture: string, words: string | undefined) => {
    if (words === undefined) return whole;
    if (!isPicture) return withoutAddresses(words);
    return words ? `[Image: ${words}]` : '<!-- image -->';
  });
}

function paragraphType(text: string): BlockType {
  if (PICTURE.test(text)) return 'picture';
  if (text.startsWith('$$') && text.endsWith('$$')) return 'formula';
  return /^\[\^[^\]]+\]:/.test(text) ? 'note' : 'paragraph';
}

function titleOf(markdown: string): string {
  const tokens = parser.parseInline(markdown, {})[0]?.children ?? [];
  return oneLine(tokens.map(({ type, content }) => (type.endsWith('break') ? ' ' : content)).join(''));
}

/** The lines on which the units of the block that opens at `at` begin. */
function unitStarts(tokens: Token[], at: number): number[] {
  const starts = [tokens[at]!.map![0]];
  for (let next = at + 1; next < tokens.length && tokens[next]!.level > 0; next++) {
    const { type, level, map } = tokens[next]!;
    const isUnit = (type === 'list_item_open' && level === 1) || (type === 'tr_open' && level === 2);
    if (isUnit && map![0] > starts[0]!) starts.push(map![0]);
  }
  return starts;
}

/** Each block keeps its own lines of the source, so that nothing which the parser does not know is lost. */
function* markdownPassages({ text, place: outer }: Verbatim, { links }: InlineSettings): Generator<Passage> {
  const lines = text.split(/\r\n?|\n/);
  const tokens = blockParser.parse(text, {});
  const openings = [...tokens.keys()].filter((at) => tokens[at]!.level === 0 && tokens[at]!.map);
  let place: Place | undefined = outer;
  for (const [index, at] of openings.entries()) {
    const token = tokens[at]!;
    const starts = unitStarts(tokens, at);
    const end = tokens[openings[index + 1] ?? -1]?.map![0] ?? lines.length;
    const units = starts.map((start, nth): Unit => ({ text: lines.slice(start, starts[nth + 1] ?? end).join('\n') }));
    const last = units.at(-1)!;
    last.text = last.text.trimEnd();
    if (!last.text) continue;
    const [, unit, page] = MARKER.exec(last.text.toLowerCase()) ?? [];
    const marks = unit as Passage['marks'];
    if (page) place = { ...outer, ...onPage(Number(page)) };
    const type = page ? 'furniture' : (TYPES[token.type] ?? paragraphType(last.text));
    if (links === 'text' && type !== 'code') for (const unit of units) unit.text = withoutAddresses(unit.text);
    const heading = type === 'heading' && {
      level: Number(token.tag[1]),
      title: () => titleOf(tokens[at + 1]!.content),
    };
    yield { type, isTable: type === 'table', marks, place, units, ...heading };
  }
}

/** The blocks of text that no reader has taken apart: Markdown's own, or whatever blank lines separate. */
export function* splitVerbatim(block: Verbatim, settings: InlineSettings): Generator<Passage> {
  const { text, syntax, place, role } = block;
  if (syntax === 'markdown') {
    for (const passage of markdownPassages(block, settings)) yield role ? { ...passage, type: role } : passage;
    return;
  }
  const type = role ?? (syntax === 'code' ? 'code' : 'paragraph');
  for (const part of text.split(/\n(?:[ \t]*\n)+/)) {
    if (part.trim()) yield { type, place, units: [{ text: part.replace(/^\n/, '').trimEnd() }] };
  }
}
