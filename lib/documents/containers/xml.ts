import { Parser } from 'htmlparser2';

/** Names are local (`p`, not `w:p`), because producers choose their own prefixes. */
export interface XmlElement {
  name: string;
  prefix: string;
  /** By local name; a prefixed attribute is also listed under its full name, as `r:id` can sit beside `id`. */
  attributes: Record<string, string>;
  children: XmlNode[];
}

export type XmlNode = XmlElement | string;

export function localName(qualified: string): string {
  return qualified.slice(qualified.indexOf(':') + 1);
}

/** Parses a whole part and returns its root. Entities declared in a DTD are never expanded. */
export function parseXml(xml: string): XmlElement {
  const top: XmlElement = { name: '', prefix: '', attributes: {}, children: [] };
  const open = [top];
  const parser = new Parser(
    {
      onopentag(qualified, attributes) {
        for (const key of Object.keys(attributes)) attributes[localName(key)] ??= attributes[key]!;
        const colon = qualified.indexOf(':');
        const prefix = colon < 0 ? '' : qualified.slice(0, colon);
        const element: XmlElement = { name: localName(qualified), prefix, attributes, children: [] };
        open.at(-1)!.children.push(element);
        open.push(element);
      },
      ontext: (text) => open.at(-1)!.children.push(text),
      onclosetag: () => open.pop(),
    },
    // With no entities to look for, the parser skips over text and values instead of weighing each character.
    { xmlMode: true, decodeEntities: xml.includes('&') },
  );
  parser.end(xml);
  const root = childElements(top)[0];
  if (!root) throw new Error('a part of the file is not XML');
  return root;
}

export function childElements(parent: XmlElement | undefined, name?: string): XmlElement[] {
  return (parent?.children ?? []).filter(
    (node): node is XmlElement => typeof node !== 'string' && (name === undefined || node.name === name),
  );
}

/** Follows a path of child names, taking the first match at each step. */
export function child(parent: XmlElement | undefined, ...path: string[]): XmlElement | undefined {
  let current = parent;
  for (const name of path) {
    current = current?.children.find((node): node is XmlElement => typeof node !== 'string' && node.name === name);
  }
  return current;
}

/** Every element of that name below `parent`, in document order, without looking inside a match. */
export function descendants(parent: XmlElement | undefined, name: string): XmlElement[] {
  return childElements(parent).flatMap((element) => (element.name === name ? [element] : descendants(element, name)));
}

export function textOf(node: XmlNode | undefined): string {
  return typeof node === 'string' ? node : (node?.children.map(textOf).join('') ?? '');
}
