import { defaultTreeAdapter, parse } from 'parse5';
import { childrenNamed, findElement, isElement, rawText } from './dom.js';
import { oneLine } from './inline.js';
import { renderBlocks } from './render.js';

interface HtmlOptions {
  /** False drops addresses without a scheme, for a page whose neighbours the reader will never see. */
  relativeLinks?: boolean;
  /** Lead with the page's `<title>` when the text does not already show it. */
  title?: boolean;
}

/** In XHTML `<title/>` is complete, while an HTML parser would take the rest of the page for its content. */
const SELF_CLOSED = /<(title|script|style|textarea|iframe|a|b|i|em|strong|span|div|p|td|th)(\s[^<>]*["'\s])?\/>/gi;

/** Styling is most of an exported table, and keeping it would take most of the memory. */
const treeAdapter: typeof defaultTreeAdapter = {
  ...defaultTreeAdapter,
  createElement(tagName, namespace, attributes) {
    const isStyling = (name: string): boolean =>
      name === 'style' || name.startsWith('data-') || (name === 'class' && /^t[dhr]$/.test(tagName));
    // A filtered array keeps room to grow, and its copy does not.
    return defaultTreeAdapter.createElement(
      tagName,
      namespace,
      attributes.filter(({ name }) => !isStyling(name)).slice(),
    );
  },
};

/** Parses as a browser does and writes what a person would read. */
export function htmlToMarkdown(html: string, { relativeLinks = true, title = false }: HtmlOptions = {}): string {
  const document = parse(html.replace(SELF_CLOSED, '<$1$2></$1>'), { scriptingEnabled: false, treeAdapter });
  const root = document.childNodes.find(isElement)!;
  const markdown = renderBlocks(root.childNodes, { relativeLinks, depth: 0, within: [] }).join('\n\n');
  const titleElement = title && findElement(childrenNamed(root, 'head')[0]!, ({ tagName }) => tagName === 'title');
  const heading = titleElement ? oneLine(rawText(titleElement)) : '';
  return !heading || /^# /m.test(markdown) || markdown.includes(heading)
    ? markdown
    : `# ${heading}\n\n${markdown}`.trim();
}
