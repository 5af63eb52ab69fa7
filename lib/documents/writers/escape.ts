// Only what Markdown would swallow is escaped, since every backslash is noise to a model.

const SUSPECT = /[\\*_`<\]~\u00ad\u200b\ufeff]/;
const INVISIBLE = /[\u00ad\u200b\ufeff]/g;
/** A backslash before punctuation, the start of a tag, the middle of a link, a backtick, a double tilde. */
const SYNTAX = /\\(?=[!-/:-@[-`{-~])|<(?=[a-z][a-z\d-]*(?::[a-z]+)?(?:[\s/>]|$)|[/!?])|\](?=\()|`|~(?=~)/gi;
const OPENING_UNDERSCORES = /(?<![\p{L}\p{N}_/])_{1,2}(?=[\p{L}\p{N}])/gu;
const CLOSING_UNDERSCORE = /[^\s_]_+(?![\p{L}\p{N}_])/u;
const TOUCHING_STAR = /\*(?=\S)|(?<=\S)\*/g;
/** The start of a heading, a quote, a heading's underline or a rule. */
const BLOCK_START = /^(?=#{1,6}\s|>|[-=]+$)/;

/** `amongMarks` says that the text stands beside emphasis, with which even a single star could pair. */
export function escapeText(text: string, amongMarks = false): string {
  if (!SUSPECT.test(text)) return text;
  let escaped = text.replace(INVISIBLE, '').replace(SYNTAX, '\\$&');
  if (text.includes('_') && CLOSING_UNDERSCORE.test(text)) {
    escaped = escaped.replace(OPENING_UNDERSCORES, (marks) => '\\_'.repeat(marks.length));
  }
  return amongMarks || text.indexOf('*') !== text.lastIndexOf('*') ? escaped.replace(TOUCHING_STAR, '\\*') : escaped;
}

export function escapeLineStart(line: string): string {
  return BLOCK_START.test(line) ? `\\${line}` : line;
}

export function escapeAddress(url: string): string {
  if (!/[\s()<>]/.test(url)) return url;
  return url.replace(/[\s()<>]/g, (character) => ({ '(': '%28', ')': '%29' })[character] ?? encodeURI(character));
}

export const hasLines = (text: string): boolean => text.includes('\n') || text.includes('\r');

export function filledLines(text: string): string[] {
  return text
    .split(/[\r\n]/)
    .map((line) => line.trim())
    .filter(Boolean);
}

export function escapeCell(markdown: string): string {
  return /[|\r\n]/.test(markdown) ? filledLines(markdown.replaceAll('|', '\\|')).join('<br>') : markdown.trim();
}

/** A code block whose fence is longer than any run of backticks inside it. */
export function fenced(text: string, label = ''): string {
  let longest = 2;
  for (const [run] of text.matchAll(/`{3,}/g)) longest = Math.max(longest, run.length);
  const fence = '`'.repeat(longest + 1);
  return `${fence}${label.replace(/[`\r\n]/g, '_')}\n${text}${text.endsWith('\n') ? '' : '\n'}${fence}`;
}

export function codeSpan(text: string): string {
  let ticks = '`';
  while (text.includes(ticks)) ticks += '`';
  return ticks.length > 1 ? `${ticks} ${text} ${ticks}` : `\`${text}\``;
}
