import { code, type Block } from '../../model/index.js';
import { attribute, childrenNamed, classOf, findTag, isContent, isElement, parentOf, rawText } from './dom.js';
import type { Element, Node } from './dom.js';
import type { PageStyles } from './page-styles.js';

const NUMBER_CLASS = /line-?_?(?:no|num)|gutter|blob-num|ln-num|(?:^|[\s_-])(?:lnt?|lnr|lnum)(?:\s|$)/i;
const LANGUAGE = /\b(?:lang(?:uage)?|highlight(?:-source)?)-(?!default|none|text\b)([\w+#-]+)/;
/** Code has no markup for these, and `10<sup>6</sup>` must not become 106. */
const SIGNS = new Map([
  ['sup', ['^(', ')']],
  ['sub', ['_(', ')']],
  ...['del', 's', 'strike'].map((tag): [string, string[]] => [tag, ['~~', '~~']]),
]);

/** The name alone is not enough, since highlighters also put it on the element around the code. */
export function isLineNumber(element: Element, styles: PageStyles): boolean {
  if (element.attrs.length === 0) return false;
  const isNamed =
    NUMBER_CLASS.test(classOf(element)) ||
    attribute(element, 'data-line-number') !== undefined ||
    (element.tagName === 'a' && /#(?:[Lln]|line-?)?\d+$/.test(attribute(element, 'href') ?? '')) ||
    styles.of(element).isUnselectable;
  return Boolean(isNamed) && /^[\d\s.:|]*$/.test(rawText(element));
}

function codeText(root: Element, styles: PageStyles): string {
  let text = '';
  let endsLine = true;
  let isLineBlank = true;
  // A line that is a block ends by itself, so a line break right after it adds no empty line.
  let followsBlock = false;
  const pending: (Node | string | null)[] = root.childNodes.toReversed();
  const add = (piece: string): void => {
    if (followsBlock && !endsLine && !piece.startsWith('\n')) text += '\n';
    text += piece;
    isLineBlank =
      (isLineBlank || followsBlock || piece.includes('\n')) && !piece.slice(piece.lastIndexOf('\n') + 1).trim();
    [endsLine, followsBlock] = [piece.endsWith('\n'), false];
  };
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    if (next === null) followsBlock = true;
    else if (typeof next === 'string') add(next);
    else if ('value' in next) add(next.value);
    else if (next.nodeName === 'br') add('\n');
    else if (isElement(next) && isContent(next) && next.tagName !== 'button') {
      if ((isLineBlank || followsBlock || next.tagName === 'div') && isLineNumber(next, styles)) continue;
      const [open, close] = SIGNS.get(next.tagName) ?? [];
      const isLine = /^(?:div|p|li|tr)$/.test(next.tagName) || styles.of(next).display === 'block';
      if (isLine) followsBlock = true;
      if (open) add(open);
      if (isLine || close) pending.push(close ?? null);
      for (const node of next.childNodes.toReversed()) pending.push(node);
    }
  }
  return text;
}

function languageOf(element: Element): string | undefined {
  const parent = parentOf(element);
  const holders = [...childrenNamed(element, 'code'), element, parent, parent && parentOf(parent)];
  return LANGUAGE.exec(holders.map((holder) => holder && classOf(holder)).join(' '))?.[1];
}

export function codeBlock(pre: Element, styles: PageStyles): Block[] {
  // Some highlighters put the numbers into a block of their own, beside the code.
  if (/line-?numbers|linenos/.test(classOf(pre)) && /^\s*1\s+2\s[\d\s]*$/.test(rawText(pre))) return [];
  return code(codeText(pre, styles), languageOf(pre));
}

function countsUp(cell: Element): boolean {
  const numbers = rawText(cell).trim().split(/\s+/);
  return numbers.length > 1 && numbers.every((number, index) => number === String(Number(numbers[0]) + index));
}

/** The code of a table that only sets line numbers beside it. */
export function numberedCode(table: Element, rows: Element[][], styles: PageStyles): Block[] | undefined {
  const isListing = ([numbers, lines, more]: Element[]): boolean => {
    if (!lines || more || numbers!.tagName !== 'td') return false;
    const hasCode = (): boolean =>
      /(?:^|[\s_-])code|line-?content/i.test(classOf(lines)) || findTag(lines, /^(?:pre|code)$/) !== undefined;
    return (isLineNumber(numbers!, styles) || (rows.length === 1 && countsUp(numbers!))) && hasCode();
  };
  if (rows.length === 0 || !rows.every(isListing)) return undefined;
  const holders = rows.map(([, lines]) => findTag(lines!, /^pre$/) ?? lines!);
  const lines = holders.map((holder) => codeText(holder, styles).replace(/\n$/, ''));
  return code(lines.join('\n'), languageOf(holders[0]!) ?? languageOf(table));
}
