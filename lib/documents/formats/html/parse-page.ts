import type { DefaultTreeAdapterTypes } from 'parse5';
import { webAddress } from '../../model/index.js';
import { attribute, closest, isElement, parentOf, rawText, walk, type Element, type Node } from './dom.js';
import { PageStyles } from './page-styles.js';
import { parseTree } from './parse-tree.js';

export interface Page {
  root: Element;
  styles: PageStyles;
  /** The page's `script`, `meta`, `link`, `base` or `title` elements. */
  all(tagName: string): Element[];
  /** What relative addresses start from, if the page says. */
  base?: string;
  hasScripts: boolean;
  /** It keeps formulas in `script` elements, as MathJax 2 does. */
  hasFormulaScripts: boolean;
  /** It marks formulas with a class, as documentation tools do, whether or not it has a script to typeset them. */
  hasMathClass: boolean;
  /** Some of its styles are in other files, which are never fetched. */
  hasOutsideStyles: boolean;
}

export const isFormulaScript = (script: Element): boolean => /^math\//i.test(attribute(script, 'type') ?? '');

function adopt(parent: Element, children: Node[]): void {
  parent.childNodes = children;
  for (const node of children) node.parentNode = parent;
}

/** A browser shows a declared shadow root in place of its host's children, which it puts into the root's slots. */
function attachShadowRoot(template: Element): void {
  const host = parentOf(template);
  if (!host || !(attribute(template, 'shadowrootmode') ?? attribute(template, 'shadowroot'))) return;
  const { content } = template as DefaultTreeAdapterTypes.Template;
  const assigned = new Map<string, Node[]>();
  for (const node of host.childNodes) {
    const name = (isElement(node) && attribute(node, 'slot')) || '';
    if (node !== template) (assigned.get(name) ?? assigned.set(name, []).get(name)!).push(node);
  }
  for (const slot of [...walk(content)].filter((node): node is Element => node.nodeName === 'slot')) {
    const name = attribute(slot, 'name') ?? '';
    const nodes = assigned.get(name);
    if (nodes?.some((node) => isElement(node) || ('value' in node && node.value.trim()))) adopt(slot, nodes);
    assigned.delete(name);
  }
  adopt(host, content.childNodes);
}

/** Styles for print, for browsers without scripts, or inside a template do not apply to the page as it is shown. */
function isShownStyle(style: Element, root: Element): boolean {
  const scope = closest(style, (ancestor) => ancestor === root || ancestor.tagName === 'noscript');
  return scope === root && /^$|\b(?:all|screen)\s*(?:,|$)/i.test(attribute(style, 'media') ?? '');
}

/** Parses as a browser does. */
export function parsePage(html: string): Page {
  const { root, listed } = parseTree(html);
  const all = (name: string): Element[] => listed.filter(({ tagName }) => tagName === name);
  const sheets = all('style').filter((style) => isShownStyle(style, root));
  all('template').forEach(attachShadowRoot);
  const hasOutsideStyles = all('link').some((link) => /stylesheet/i.test(attribute(link, 'rel') ?? ''));
  return {
    root,
    all,
    base: webAddress(all('base').map((base) => attribute(base, 'href'))[0]),
    styles: new PageStyles(sheets.map(rawText).join('\n')),
    hasScripts:
      all('script').some((script) => /^$|script|module/i.test(attribute(script, 'type') ?? '')) ||
      html.includes(' onclick='),
    hasFormulaScripts: all('script').some(isFormulaScript),
    hasMathClass: /class="(?:math[ "]|arithmatex)/.test(html),
    hasOutsideStyles,
  };
}
