import { picturePlaceholder } from '../markdown/picture.js';
import { attribute, findElement, rawText, type Element } from './dom.js';

export function oneLine(text: string): string {
  return text.replace(/\s+/g, ' ').trim();
}

/** Marks go inside any surrounding space, where Markdown needs them. */
export function wrap(text: string, open: string, close = open): string {
  const core = text.trim();
  if (!core) return text;
  const start = text.length - text.trimStart().length;
  return `${text.slice(0, start)}${open}${core}${close}${text.slice(start + core.length)}`;
}

export function codeSpan(text: string): string {
  let ticks = '`';
  while (text.includes(ticks)) ticks += '`';
  return ticks.length > 1 ? wrap(text, `${ticks} `, ` ${ticks}`) : wrap(text, ticks);
}

/** An address worth showing: not a script, inline data, or a place in this page. */
export function destination(address = ''): string | undefined {
  const trimmed = address.trim();
  if (!trimmed || /^(?:#|(?:javascript|vbscript|data|blob|cid):)/i.test(trimmed)) return undefined;
  return trimmed.replace(/[\t\r\n]/g, '').replace(/[ ()]/g, (character) => `%${character.charCodeAt(0).toString(16)}`);
}

export function image(element: Element, address: string | undefined): string {
  const alt = oneLine(attribute(element, 'alt') ?? attribute(element, 'title') ?? '').replace(/[[\]]/g, '\\$&');
  const isSpacer = ['width', 'height'].some((side) => /^[01](?:px)?$/.test(attribute(element, side) ?? ''));
  if (!alt && (isSpacer || attribute(element, 'alt') === '')) return '';
  if (address) return `![${alt}](${address})`;
  return picturePlaceholder(alt);
}

/** What a form field shows. Passwords and hidden fields show nothing. */
export function formField(element: Element): string {
  if (element.tagName === 'select') {
    const selected = findElement(element, (option) => attribute(option, 'selected') !== undefined);
    const shown = selected ?? findElement(element, ({ tagName }) => tagName === 'option');
    return shown ? ` ${oneLine(rawText(shown))} ` : '';
  }
  const type = attribute(element, 'type')?.toLowerCase();
  if (type === 'checkbox' || type === 'radio') return attribute(element, 'checked') === undefined ? '[ ] ' : '[x] ';
  return type === 'hidden' || type === 'password' ? '' : ` ${oneLine(attribute(element, 'value') ?? '')} `;
}
