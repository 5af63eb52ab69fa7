import { gunzipSync } from 'node:zlib';
import { DOCUMENT_LIMITS } from '../../../limits.js';
import { childElements, parseXml, type XmlElement, type XmlNode } from '../../containers/xml.js';
import { isGzip } from '../../detection/signatures.js';
import { paragraph, type Block } from '../../model/index.js';
import type { BlockResult } from '../../types.js';

const TEMPLATES = /^(?:stylesheet|theme-list|master-slides|.*prototypes?)$/;
const WARNING =
  "The file is from iWork '09 or earlier. Only its text was read, without formatting or the numbers in its tables; " +
  'save it again with a current version to get the rest.';

function wordsOf(node: XmlNode): string {
  if (typeof node === 'string') return node;
  return /^(?:lnbr|tab|crbr)$/.test(node.name) ? ' ' : node.children.map(wordsOf).join('');
}

function paragraphsIn(element: XmlElement): Block[] {
  if (element.name === 'p') return paragraph(wordsOf(element));
  if (element.name === 'ct' && element.attributes.s) return paragraph(element.attributes.s);
  return TEMPLATES.test(element.name) ? [] : childElements(element).flatMap(paragraphsIn);
}

/** Before 2013 a document was one XML file. */
export function readOldXml(index: Buffer): BlockResult {
  const xml = isGzip(index) ? gunzipSync(index, { maxOutputLength: DOCUMENT_LIMITS.fileBytes }) : index;
  return { blocks: paragraphsIn(parseXml(xml.toString())), warnings: [WARNING] };
}
