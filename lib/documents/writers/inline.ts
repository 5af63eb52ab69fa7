import type { Inline, Picture, Span } from '../model/index.js';
import { codeSpan, escapeAddress, escapeText } from './escape.js';

export interface InlineSettings {
  links?: 'keep' | 'text';
  /** Gives an embedded picture an address, if it can have one. */
  pictureAddress?: (picture: Picture) => string | undefined;
}

/** A span's marks as bits, outermost first. Spans come in many shapes, so reading their fields again and again is slow. */
const MARK = { link: 1, strike: 2, bold: 4, italic: 8, sup: 16, sub: 32, code: 64 } as const;

/** The spans of one text, each with its marks. */
interface Runs {
  spans: Span[];
  marks: number[];
  settings: InlineSettings;
  hasEmphasis: boolean;
}

const NO_DESTINATION = /^\s*(?:#|(?:javascript|vbscript|data|blob|cid):)/i;

/** A trade mark's sign, or the end of an ordinal, means the same on the line. After a letter, `st` is an exponent. */
export function needsNoRaising(text: string, before: string): boolean {
  return /^[®™©℠°]$/.test(text) || (/^(?:st|nd|rd|th)$/.test(text) && !/\p{L}/u.test(before.slice(-1)));
}

function marksOf({ kind, link, strike, bold, italic, script, code }: Span, { links }: InlineSettings): number {
  let marks = (strike ? MARK.strike : 0) | (bold ? MARK.bold : 0) | (italic ? MARK.italic : 0);
  if (link && links !== 'text') marks |= MARK.link;
  // A note's mark is raised by its nature, and a formula or a picture is not code.
  if (script && kind !== 'note-mark') marks |= MARK[script];
  return code && (!kind || kind === 'gap') ? marks | MARK.code : marks;
}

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
function leaves({ spans, marks, settings, hasEmphasis }: Runs, from: number, to: number): string {
  const isCode = marks[from]! & MARK.code;
  let written = '';
  let text = '';
  for (let at = from; at < to; at++) {
    const span = spans[at]!;
    if (!span.kind || span.kind === 'gap') text += span.text;
    else {
      written += escapeText(text, hasEmphasis) + objectMarkdown(span, settings);
      text = '';
    }
  }
  return written + (isCode ? text : escapeText(text, hasEmphasis));
}

function wrap(text: string, mark: number, url: string, before: string): string {
  switch (mark) {
    case MARK.link:
      return text === url || NO_DESTINATION.test(url) ? text : `[${text}](${escapeAddress(url)})`;
    case MARK.sup:
      return needsNoRaising(text, before) ? text : `<sup>${text}</sup>`;
    case MARK.sub:
      return `<sub>${text}</sub>`;
    case MARK.code:
      return text.includes('\n') ? text.replace(/\S(?:.*\S)?/g, codeSpan) : codeSpan(text);
    case MARK.strike:
      return `~~${text}~~`;
    default: {
      const stars = mark === MARK.bold ? '**' : '*';
      return /[\p{L}\p{N}]/u.test(text) ? stars + text + stars : text;
    }
  }
}

/** `outer` are the marks that are written around these spans already. */
function nested(runs: Runs, from: number, to: number, outer: number): string {
  const { spans, marks } = runs;
  let inner = 0;
  for (let at = from; at < to; at++) inner |= marks[at]! & ~outer;
  if (inner === 0) return leaves(runs, from, to);
  const mark = inner & -inner;
  let written = '';
  let before = '';
  for (let start = from, end = from + 1; start < to; start = end++) {
    const isMarked = marks[start]! & mark;
    const url = isMarked === MARK.link ? spans[start]!.link! : '';
    while (end < to && (marks[end]! & mark) === isMarked && (!url || spans[end]!.link === url)) end++;
    const text = nested(runs, start, end, outer | mark);
    // Markdown ignores a delimiter that has a space on its inner side.
    const core = isMarked ? text.trim() : '';
    const lead = core && core.length < text.length ? text.length - text.trimStart().length : 0;
    written += core ? text.slice(0, lead) + wrap(core, mark, url, before) + text.slice(lead + core.length) : text;
    before = text;
  }
  return written;
}

/** Without the spans that show nothing: empty ones, and gaps where there is a space already. */
export function shownSpans(spans: Span[]): Span[] {
  if (spans.every(({ text, kind }) => text && kind !== 'gap')) return spans;
  const shown: Span[] = [];
  for (const span of spans) {
    if (!span.text && span.kind !== 'picture') continue;
    const last = shown.at(-1);
    if (span.kind === 'gap' && (!last || /\s/.test(last.text.slice(-1)))) continue;
    if (last?.kind === 'gap' && /^\s/.test(span.text)) shown.pop();
    shown.push(span);
  }
  return shown;
}

/** Neighbouring spans share their delimiters, however finely the editor cut the text into runs. */
export function inlineMarkdown(inline: Inline, settings: InlineSettings = {}): string {
  if (typeof inline === 'string') return escapeText(inline);
  const spans = shownSpans(inline);
  const marks = spans.map((span) => marksOf(span, settings));
  const hasEmphasis = marks.some((own) => own & (MARK.bold | MARK.italic));
  return nested({ spans, marks, settings, hasEmphasis }, 0, spans.length, 0);
}
