import type { DefaultTreeAdapterTypes } from 'parse5';

export type Node = DefaultTreeAdapterTypes.ChildNode;
export type Element = DefaultTreeAdapterTypes.Element;

export function isElement(node: Node): node is Element {
  return 'tagName' in node;
}

export function attribute(element: Element, name: string): string | undefined {
  return element.attrs.find((candidate) => candidate.name === name)?.value;
}

export function childrenNamed(parent: Element, ...names: string[]): Element[] {
  return parent.childNodes.filter((node): node is Element => isElement(node) && names.includes(node.tagName));
}

/** Every node below `root` in document order, without recursion, as unclosed tags can nest very deep. */
function* walk(root: Element, enter: (element: Element) => boolean = () => true): Generator<Node> {
  const pending = root.childNodes.toReversed();
  for (let node = pending.pop(); node; node = pending.pop()) {
    yield node;
    if (isElement(node) && enter(node)) for (const child of node.childNodes.toReversed()) pending.push(child);
  }
}

export function findElement(root: Element, test: (element: Element) => boolean): Element | undefined {
  for (const node of walk(root)) if (isElement(node) && test(node)) return node;
  return undefined;
}

const NOT_CONTENT = new Set(['head', 'script', 'style', 'template', 'iframe', 'noembed', 'noframes', 'datalist', 'rp']);

export function isContent(element: Element): boolean {
  // KaTeX draws each formula a second time, glyph by glyph, beside its MathML.
  return !NOT_CONTENT.has(element.tagName) && attribute(element, 'class') !== 'katex-html';
}

/** The text as written, for code and for what is nested too deep to format. */
export function rawText(root: Element): string {
  let text = '';
  for (const node of walk(root, isContent)) {
    if ('value' in node) text += node.value;
    else if (node.nodeName === 'br' || (/^(?:div|p|li|tr)$/.test(node.nodeName) && /[^\n]/.test(text.slice(-1)))) {
      text += '\n';
    }
  }
  return text;
}
