import { defaultTreeAdapter, parse, type DefaultTreeAdapterTypes } from 'parse5';
import { isElement, wordSet, type Element, type Node } from './dom.js';

type Attribute = Element['attrs'][number];

/** In XHTML `<title/>` is complete, while an HTML parser would take the rest of the page for its content. */
const SELF_CLOSED = /<(title|script|style|textarea|iframe|a|b|i|em|strong|span|div|p|td|th)(\s[^<>]*["'\s])?\/>/gi;
const LISTED = wordSet('script style meta link base title template');
const USEFUL_DATA = /src|original|lazy|check|list|icon|line-number|title|tex/;
const ONLY_LOOKS = wordSet('align valign bgcolor border nowrap color d');

/** The parser builds a string a character at a time. Reading it makes V8 join the pieces, which take far more room. */
function compact(text: string): void {
  text.charCodeAt(0);
}

/** A list that has been pushed to keeps room for sixteen more, and most elements have one child. */
function appendChild(parent: DefaultTreeAdapterTypes.ParentNode, node: Node): void {
  if (parent.childNodes.length === 0) parent.childNodes = [node];
  else parent.childNodes.push(node);
  node.parentNode = parent;
}

/**
 * The root element, and the elements that say something of the whole page. The tree is kept small, because
 * collecting garbage is otherwise half of the time that a large page takes.
 */
export function parseTree(html: string): { root: Element; listed: Element[] } {
  const listed: Element[] = [];
  // Styling is most of an exported table, and the same few values come again and again.
  const shared = new Map<string, Attribute>();
  const kept = (attributes: Attribute[]): Attribute[] => {
    let count = 0;
    const list = attributes.slice();
    for (const attribute of attributes) {
      const { name, value } = attribute;
      if (ONLY_LOOKS.has(name) || (name.startsWith('data-') && !USEFUL_DATA.test(name))) continue;
      compact(value);
      const known = name === 'style' || name === 'class' ? shared.get(value) : attribute;
      if (!known) shared.set(value, attribute);
      list[count++] = known?.name === name ? known : attribute;
    }
    return count < list.length ? list.slice(0, count) : list;
  };
  const treeAdapter: typeof defaultTreeAdapter = {
    ...defaultTreeAdapter,
    appendChild,
    createElement(tagName, namespace, attributes) {
      const element = defaultTreeAdapter.createElement(
        tagName,
        namespace,
        attributes.length > 0 ? kept(attributes) : attributes,
      );
      if (LISTED.has(tagName)) listed.push(element);
      return element;
    },
    insertText(parent, text) {
      const last = parent.childNodes[parent.childNodes.length - 1];
      if (last && defaultTreeAdapter.isTextNode(last)) last.value += text;
      else appendChild(parent, defaultTreeAdapter.createTextNode(text));
    },
    onItemPop({ childNodes }) {
      for (const node of childNodes) if (defaultTreeAdapter.isTextNode(node)) compact(node.value);
    },
  };
  const document = parse(html.replace(SELF_CLOSED, '<$1$2></$1>'), { scriptingEnabled: false, treeAdapter });
  return { root: document.childNodes.find(isElement)!, listed };
}
