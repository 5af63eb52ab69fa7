import { attribute, classOf, findTag, rawText, type Element } from './dom.js';
import type { Reading } from './scope.js';
import type { Style } from './style.js';

const HIDDEN_WARNING = 'Text that the page never shows was left out.';
const OPENABLE_ROLE = /^(?:tabpanel|region|dialog|alertdialog|menu|tooltip|group)$/;
const OPENABLE_NAME =
  /\btab(?!le)|pane|collaps|accordion|modal|dropdown|toggle|spoiler|expand|more|answer|slide|detail/i;
/** A page that is hidden whole is waiting for a script to finish loading. */
const WHOLE_PAGE = /^(?:html|body|main|article)$/;

export function isHidden(element: Element, style: Style): boolean {
  if (style.display === 'none' || style.isInvisible) return true;
  return !style.display && attribute(element, 'hidden') !== undefined;
}

/** Closed tabs and panels hold real content, so hidden text stays wherever something might open it. */
function mayBeShown(element: Element, isBlock: boolean, { page, options }: Reading): boolean {
  if (WHOLE_PAGE.test(element.tagName)) return true;
  if (options.scripts === false) return false;
  const id = attribute(element, 'id');
  if (page.hasScripts && (isBlock || id)) return true;
  if (attribute(element, 'hidden') === 'until-found' || attribute(element, 'aria-labelledby')) return true;
  if (OPENABLE_ROLE.test(attribute(element, 'role') ?? '') || OPENABLE_NAME.test(`${id} ${classOf(element)}`))
    return true;
  // A formula is often drawn as a picture, with its source hidden beside it.
  return page.styles.mayReveal(element) || findTag(element, /^math$/) !== undefined;
}

/** Whether a hidden element is left out, as sort keys, previews and text planted for machines are. */
export function isLeftOut(element: Element, isBlock: boolean, reading: Reading): boolean {
  if (mayBeShown(element, isBlock, reading)) return false;
  if (!reading.warnings.has(HIDDEN_WARNING) && /[\p{L}\p{N}]/u.test(rawText(element))) {
    reading.warnings.add(HIDDEN_WARNING);
  }
  return true;
}
