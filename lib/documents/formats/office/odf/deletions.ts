import { child, childElements, descendants, type XmlElement, type XmlNode } from '../../../containers/xml.js';

const isParagraph = (node: XmlNode | undefined): node is XmlElement =>
  typeof node === 'object' && (node.name === 'p' || node.name === 'h');

/** A package keeps deleted text aside, but a flat file keeps it in place between two marks. This takes it out. */
export function acceptDeletions(body: XmlElement): void {
  const regions = childElements(child(body, 'tracked-changes')).filter((region) => child(region, 'deletion'));
  if (regions.length === 0) return;
  // A start with no end would take the rest of the document with it.
  const ended = new Set(descendants(body, 'change-end').map(({ attributes }) => attributes['change-id']));
  const deletions = new Set(regions.map(({ attributes }) => attributes.id).filter((id) => ended.has(id)));
  const open = new Set<string | undefined>();

  function prune(parent: XmlElement): void {
    const kept: XmlNode[] = [];
    for (const node of parent.children) {
      const wasDeleting = open.size > 0;
      if (typeof node === 'string') {
        if (!wasDeleting) kept.push(node);
        continue;
      }
      const id = node.attributes['change-id'];
      if (node.name === 'change-start' && deletions.has(id)) open.add(id);
      else if (node.name === 'change-end') open.delete(id);
      prune(node);
      const last = kept.at(-1);
      // A paragraph whose end is deleted runs on into the next.
      if (wasDeleting && isParagraph(node) && isParagraph(last)) last.children = last.children.concat(node.children);
      else if (!wasDeleting || node.children.length > 0) kept.push(node);
    }
    parent.children = kept;
  }
  if (deletions.size > 0) prune(body);
}
