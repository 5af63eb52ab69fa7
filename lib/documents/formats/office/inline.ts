import { picturePlaceholder } from '../../markdown/picture.js';

export interface TextStyle {
  bold?: boolean;
  italic?: boolean;
  strike?: boolean;
  code?: boolean;
  script?: 'sup' | 'sub';
  link?: string;
}

export interface Span extends TextStyle {
  text: string;
  /** The text is Markdown already: an equation, a note mark or a picture. */
  markup?: boolean;
}

/** Outermost first. */
const NESTING = ['link', 'strike', 'bold', 'italic', 'script', 'code'] as const;
const EMPHASIS = { strike: '~~', bold: '**', italic: '*' };
const LINK_SCHEME = /^(https?|ftp|mailto|tel):/i;

/** Escapes only what Markdown would swallow, since every backslash is noise to a model. */
export function escapeText(text: string): string {
  if (!/[\\*_`<\]~]/.test(text)) return text;
  return text
    .replace(/\\(?=[!-/:-@[-`{-~])|<(?=[a-z/!?])|\](?=\()|`|~(?=~)/gi, '\\$&')
    .replace(/(?<![\p{L}\p{N}_])_{1,2}(?=[\p{L}\p{N}])/gu, (marks) => '\\_'.repeat(marks.length))
    .replace(/\*(?=\S)|(?<=\S)\*/g, text.indexOf('*') === text.lastIndexOf('*') ? '*' : '\\*');
}

function destination(url: string): string {
  return url.replace(/[\s()<>]/g, (character) => ({ '(': '%28', ')': '%29' })[character] ?? encodeURI(character));
}

/** A picture's bytes stay behind, so only one that lives on the web becomes a link. */
export function pictureSpan(description = '', url = ''): Span {
  const alt = escapeText(description.replace(/\s+/g, ' ').replaceAll('[', '(').replaceAll(']', ')').trim());
  if (/^https?:/i.test(url)) return { text: `![${alt}](${destination(url)})`, markup: true };
  return { text: picturePlaceholder(alt), markup: true };
}

export function mathSpan(latex: string, display: boolean): Span {
  return { text: latex && (display ? `\n$$${latex}$$\n` : `$${latex}$`), markup: true };
}

function wrap(text: string, key: (typeof NESTING)[number], value: string | true): string {
  if (key === 'link') {
    const url = String(value);
    return LINK_SCHEME.test(url) && url !== text ? `[${text}](${destination(url)})` : text;
  }
  if (key === 'script') return /^(st|nd|rd|th|[®™©])$/.test(text) ? text : `<${value}>${text}</${value}>`;
  if (key === 'code') return text.includes('`') ? `\`\` ${text} \`\`` : `\`${text}\``;
  return /[\p{L}\p{N}]/u.test(text) ? EMPHASIS[key] + text + EMPHASIS[key] : text;
}

function groupsOf(spans: Span[], key: keyof Span): Span[][] {
  const groups: Span[][] = [];
  for (const span of spans) {
    const group = groups.at(-1);
    if (group && (group[0]![key] || false) === (span[key] || false)) group.push(span);
    else groups.push([span]);
  }
  return groups;
}

export function plainText(spans: Span[]): string {
  return spans.map(({ text }) => text).join('');
}

function nested(spans: Span[], depth: number): string {
  const key = NESTING[depth];
  if (key && !spans.some((span) => span[key])) return nested(spans, depth + 1);
  const parts = groupsOf(spans, key ?? 'markup').map((group) => {
    if (!key) return group[0]!.markup || group[0]!.code ? plainText(group) : escapeText(plainText(group));
    const text = nested(group, depth + 1);
    const [value, core] = [group[0]![key], text.trim()];
    // Markdown ignores a delimiter that has a space on its inner side.
    return value && core ? text.replace(core, () => wrap(core, key, value)) : text;
  });
  return parts.join('');
}

/** Neighbouring spans share their delimiters, however finely the editor cut the text into runs. */
export function inlineMarkdown(spans: Span[]): string {
  const filled = spans.filter(({ text }) => text);
  return nested(filled, 0)
    .replace(/[\u00ad\u200b\ufeff]/g, '')
    .split('\n')
    .map((line) => line.trim().replace(/^(?=#{1,6}\s|>|[-=]+$)/, '\\'))
    .filter(Boolean)
    .join('\n');
}

/** Keeps a placeholder from touching the words on either side. */
export function setApart(span: Span): Span[] {
  return [{ text: ' ' }, span, { text: ' ' }];
}
