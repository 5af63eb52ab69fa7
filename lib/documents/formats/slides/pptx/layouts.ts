import { relationshipsOf, targetOfType } from '../../../containers/office-package.js';
import { child, childElements, type XmlElement } from '../../../containers/xml.js';
import type { ZipArchive } from '../../../containers/zip-archive.js';

/** What a slide's placeholders inherit their position and bullets from. */
export interface Layout {
  layout?: XmlElement;
  master?: XmlElement;
}

export function placeholderOf(shape: XmlElement): { type: string; index: string | undefined } | undefined {
  const attributes = child(childElements(shape)[0], 'nvPr', 'ph')?.attributes;
  return attributes && { type: attributes.type?.replace('ctrTitle', 'title') ?? 'body', index: attributes.idx };
}

/** The shape, then the placeholders it inherits from: the layout's is matched by index, the master's by type. */
export function lineageOf(shape: XmlElement, { layout, master }: Layout): XmlElement[] {
  const own = placeholderOf(shape);
  if (!own) return [shape];
  const find = (
    root: XmlElement | undefined,
    key: 'type' | 'index',
    value: string | undefined,
  ): XmlElement | undefined =>
    childElements(child(root, 'cSld', 'spTree')).find((other) => value && placeholderOf(other)?.[key] === value);
  const inLayout = find(layout, 'index', own.index) ?? find(layout, 'type', own.type);
  return [shape, inLayout, find(master, 'type', own.type)].filter((element) => element !== undefined);
}

/** Loads layouts and masters, each once. A damaged one costs only the bullets and positions it would have given. */
export function layoutLoader(archive: ZipArchive): (part: string | undefined) => Promise<Layout> {
  const roots = new Map<string, XmlElement | undefined>();
  const layouts = new Map<string, Layout>();
  const load = async (part = ''): Promise<XmlElement | undefined> => {
    if (!roots.has(part)) roots.set(part, await archive.xml(part).catch(() => undefined));
    return roots.get(part);
  };
  return async (part = '') => {
    if (!layouts.has(part)) {
      const masterPart = targetOfType(await relationshipsOf(archive, part), 'slideMaster');
      layouts.set(part, { layout: await load(part), master: await load(masterPart) });
    }
    return layouts.get(part)!;
  };
}
