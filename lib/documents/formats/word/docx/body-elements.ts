import { child, childElements, localName, parseXml, type XmlElement } from '../../../containers/xml.js';

const BATCH_CHARACTERS = 1 << 20;
const TAG = /<(\/?)([^\s<>/!?]+)(?:[\s/][^<>"']*(?:(?:"[^"<]*"|'[^'<]*')[^<>"']*)*)?>/g;

/** The children of a document's body, parsed in batches: as one tree, a long book would take ten times its XML. */
export function* bodyElements(xml: string): Generator<XmlElement> {
  if (xml.length <= BATCH_CHARACTERS) return yield* childElements(child(parseXml(xml), 'body'));
  const batch = (start: number, end?: number): XmlElement[] => childElements(parseXml(`<_>${xml.slice(start, end)}`));
  let [start, depth] = [0, 0];
  for (const { 0: tag, 1: closes, 2: name, index } of xml.matchAll(TAG)) {
    const end = index + tag.length;
    if (start === 0) start = localName(name!) === 'body' ? end : 0;
    else if (!tag.endsWith('/>')) depth += closes ? -1 : 1;
    if (start > 0 && depth === 0 && end - start > BATCH_CHARACTERS) {
      yield* batch(start, end);
      start = end;
    }
  }
  yield* batch(start);
}
