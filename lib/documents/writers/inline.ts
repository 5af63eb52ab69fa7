import type { Inline, Picture, Span } from '../model/index.js';
import { codeSpan, escapeAddress, escapeText } from './escape.js';

export interface InlineSettings {
  links?: 'keep' | 'text';
  /** Gives an embedded picture an address, if it can have one. */
  pictureAddress?: (picture: Picture) => string | undefined;
}

/** Outermost first. */
const NESTING = ['link', 'strike', 'bold', 'italic', 'script', 'code'] as const;
type Mark = (typeof NESTING)[number];

const NO_DESTINATION = /^\s*(?:#|(?:javascript|vbscript|data|blob|cid):)/i;
/** These mean the same on the line as above it. */
const NEEDS_NO_RAISING = /^[®™©℠°]$/;
const ORDINAL = /^(?:st|nd|rd|th)$/;

const isMarked = (span: Span): boolean =>
  Boolean(span.kind || span.link || span.strike || span.bold || span.italic || span.script || span.code);

function pictureMarkdown({ text, picture = {} }: Span, { links, pictureAddress }: InlineSettings): string {
  const description = escapeText(text.replaceAll('[', '(').replaceAll(']', ')'));
  const outside = links === 'text' || NO_DESTINATION.test(picture.url ?? '') ? undefined : picture.url;
  const address = pictureAddress?.(picture) ?? outside;
  if (address) return `![${description}](${escapeAddress(address)})`;
  return description ? `[Image: ${description}]` : '<!-- image -->';
}

function objectMarkdown(span: Span, settings: InlineSettings): string {
  if (span.kind === 'picture') return pictureMarkdown(span, settings);
  if (span.kind === 'note-mark') return `[^${span.text}]`;
  return span.kind === 'formula' ? `$${span.text}$` : `\n$$${span.text}$$\n`;
}

/** Neighbouring runs are escaped as one text, since a tag or a pair of stars may be spread over several. */
function leaves(spans: Span[], settings: InlineSettings, amongMarks: boolean): string {
  const finish = (text: string): string => (spans[0]?.code ? text : escapeText(text, amongMarks));
  let [written, text] = ['', ''];
  for (const span of spans) {
    if (!span.kind || span.kind === 'gap') text += span.text;
    else [written, text] = [written + finish(text) + objectMarkdown(span, settings), ''];
  }
  return written + finish(text);
}

function linked(text: string, url: string, spans: Span[]): string {
  if (NO_DESTINATION.test(url)) return text;
  return spans.length === 1 && spans[0]!.text.trim() === url && text === url
    ? text
    : `[${text}](${escapeAddress(url)})`;
}

function wrap(text: string, mark: Mark, spans: Span[], before: string): string {
  const { link, script } = spans[0]!;
  switch (mark) {
    case 'link':
      return linked(text, link!, spans);
    case 'script': {
      const isOrdinal = script === 'sup' && ORDINAL.test(text) && !/\p{L}$/u.test(before.slice(-1));
      return isOrdinal || NEEDS_NO_RAISING.test(text) ? text : `<${script}>${text}</${script}>`;
    }
    case 'code':
      return text.includes('\n') ? text.replace(/\S(?:.*\S)?/g, codeSpan) : codeSpan(text);
    case 'strike':
      return `~~${text}~~`;
    default: {
      const stars = mark === 'bold' ? '**' : '*';
      return /[\p{L}\p{N}]/u.test(text) ? stars + text + stars : text;
    }
  }
}

function nested(spans: Span[], depth: number, settings: InlineSettings, amongMarks: boolean): string {
  const mark = NESTING[depth];
  if (!mark) return leaves(spans, settings, amongMarks);
  const isShown = (mark !== 'link' || settings.links !== 'text') && spans.some((span) => span[mark]);
  if (!isShown) return nested(spans, depth + 1, settings, amongMarks);
  let [written, before] = ['', ''];
  for (let from = 0, to = 1; from < spans.length; from = to++) {
    const value = spans[from]![mark] || false;
    while (to < spans.length && (spans[to]![mark] || false) === value) to++;
    const group = spans.slice(from, to);
    const text = nested(group, depth + 1, settings, amongMarks);
    // Markdown ignores a delimiter that has a space on its inner side.
    const core = value && text.trim();
    const start = text.length - text.trimStart().length;
    written += core ? text.slice(0, start) + wrap(core, mark, group, before) + text.slice(start + core.length) : text;
    before = text;
  }
  return written;
}

/** Without the spans that show nothing: empty ones, and gaps where there is a space already. */
export function shownSpans(spans: Span[]): Span[] {
  const shown: Span[] = [];
  for (const span of spans) {
    if (!span.text && span.kind !== 'picture') continue;
    const last = shown.at(-1);
    if (span.kind === 'gap' && (!last || /\s/.test(last.text.slice(-1)))) continue;
    if (last?.kind === 'gap' && /^\s/.test(span.text)) shown.pop();
    // A note's mark is raised by its nature, and a formula or a picture is not code.
    const isOvermarked = span.kind && (span.code || (span.script && span.kind === 'note-mark'));
    shown.push(isOvermarked ? { ...span, code: false, script: undefined } : span);
  }
  return shown;
}

/** Neighbouring spans share their delimiters, however finely the editor cut the text into runs. */
export function inlineMarkdown(inline: Inline, settings: InlineSettings = {}): string {
  if (typeof inline === 'string') return escapeText(inline);
  if (!inline.some(isMarked)) return leaves(inline, settings, false);
  const amongMarks = inline.some(({ bold, italic }) => bold || italic);
  return nested(shownSpans(inline), 0, settings, amongMarks);
}
