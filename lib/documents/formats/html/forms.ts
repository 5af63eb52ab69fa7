import { oneLine } from '../../model/index.js';
import { attribute, classOf, findElement, findTag, rawText, type Element } from './dom.js';

const box = (isChecked: boolean): string => (isChecked ? '[x]' : '[ ]');

/** What a form field shows. Passwords and hidden fields show nothing. */
export function fieldText(field: Element): string {
  if (field.tagName === 'select') {
    const shown =
      findElement(field, (option) => attribute(option, 'selected') !== undefined) ?? findTag(field, /^option$/);
    return shown ? oneLine(rawText(shown)) : '';
  }
  const type = attribute(field, 'type')?.toLowerCase();
  if (type === 'checkbox' || type === 'radio') return box(attribute(field, 'checked') !== undefined);
  return type === 'hidden' || type === 'password' ? '' : oneLine(attribute(field, 'value') ?? '');
}

/** The box of an element that is drawn to look like one, as in the exports of note-taking programs. */
export function drawnBox(element: Element, role: string | undefined): string | undefined {
  if (role === 'checkbox' || role === 'radio' || role === 'switch') {
    return box(attribute(element, 'aria-checked') === 'true');
  }
  const state = element.childNodes.length === 0 ? /\bcheckbox-(on|off)\b/.exec(classOf(element))?.[1] : undefined;
  return state && box(state === 'on');
}

/** Whether a list's item is ticked, where the item itself says so. */
export function isItemChecked(item: Element, list: Element): boolean | undefined {
  const state =
    attribute(item, 'aria-checked') ??
    attribute(item, 'data-checked') ??
    attribute(list, 'data-checked') ??
    attribute(item, 'data-list') ??
    /(?:^| )((?:un)?checked)(?: |$)/.exec(classOf(item))?.[1];
  if (state === 'true' || state === 'checked') return true;
  return state === 'false' || state === 'unchecked' ? false : undefined;
}
