import type { DefaultTreeAdapterTypes } from 'parse5';

export type Node = DefaultTreeAdapterTypes.ChildNode;
export type Element = DefaultTreeAdapterTypes.Element;

const NOT_CONTENT = new Set(
  // The last line is the machine-readable data of a company filing, and what a drawing defines but does not draw.
  `head title script style template noembed noframes datalist rp xml
  ix:header ix:hidden defs symbol metadata desc`.split(/\s+/),
);

export const wordSet = (words: string): Set<string> => new Set(words.split(/\s+/));

export function isElement(node: Node | DefaultTreeAdapterTypes.ParentNode): node is Element {
  return 'tagName' in node;
}

export function isContent(element: Element): boolean {
  return !NOT_CONTENT.has(element.tagName);
}

export function attribute(element: Element, name: string): string | undefined {
  for (const candidate of element.attrs) if (candidate.name === name) return candidate.value;
  return undefined;
}

export const classOf = (element: Element): string => attribute(element, 'class') ?? '';

export function parentOf({ parentNode }: Node): Element | undefined {
  return parentNode && isElement(parentNode) ? parentNode : undefined;
}

export function closest(element: Element, test: (ancestor: Element) => boolean): Element | undefined {
  let ancestor = parentOf(element);
  while (ancestor && !test(ancestor)) ancestor = parentOf(ancestor);
  return ancestor;
}

export function childrenNamed(parent: Element, ...names: string[]): Element[] {
  return parent.childNodes.filter((node): node is Element => isElement(node) && names.includes(node.tagName));
}

/** Every node below `root` in document order, without recursion, as unclosed tags can nest very deep. */
export function* walk(
  root: { childNodes: Node[] },
  enter: (element: Element) => boolean = () => true,
): Generator<Node> {
  const pending = root.childNodes.toReversed();
  for (let node = pending.pop(); node; node = pending.pop()) {
    yield node;
    if (!isElement(node) || !enter(node)) continue;
    for (let index = node.childNodes.length - 1; index >= 0; index--) pending.push(node.childNodes[index]!);
  }
}

export function findElement(root: Element, test: (element: Element) => boolean): Element | undefined {
  for (const node of walk(root)) if (isElement(node) && test(node)) return node;
  return undefined;
}

export function findTag(root: Element, names: RegExp): Element | undefined {
  return findElement(root, ({ tagName }) => names.test(tagName));
}

/** The text as written, with no formatting. */
export function rawText(root: Element): string {
  let text = '';
  let endsLine = true;
  for (const node of walk(root, isContent)) {
    const isBreak: boolean = node.nodeName === 'br' || (!endsLine && /^(?:div|p|li|tr)$/.test(node.nodeName));
    const piece: string = 'value' in node ? node.value : isBreak ? '\n' : '';
    if (piece) endsLine = piece.endsWith('\n');
    text += piece;
  }
  return text;
}
