// What Word and PowerPoint have saved as an "XML Document" since 2007: the parts of a package, in one XML file.
import { readFile } from 'node:fs/promises';
import { crc32 } from 'node:zlib';
import { DOCUMENT_LIMITS } from '../../../limits.js';
import { mustFit } from '../../nesting-budget.js';
import type { Unwrap } from '../../registry.js';
import { decodeMarkup } from '../../text/decode-markup.js';

const PART = /<(\w+:|)part\s([^<>]*)>\s*<\1(xmlData|binaryData)\s*>/g;
const UTF8_NAMES = 0x800;
const ZIP_VERSION = 20;

/** Little-endian numbers, each given as `[bytes, value]`. */
function fields(...list: [number, number][]): Buffer {
  const bytes = Buffer.alloc(list.reduce((sum, [length]) => sum + length, 0));
  list.reduce((at, [length, value]) => bytes.writeUIntLE(value, at, length), 0);
  return bytes;
}

/** A zip file without compression, as the readers of docx and pptx take nothing else. */
function storedZip(members: Map<string, Buffer>): Buffer {
  const [bodies, directory]: [Buffer[], Buffer[]] = [[], []];
  let offset = 0;
  for (const [text, data] of members) {
    const name = Buffer.from(text);
    const sizes = fields([4, crc32(data)], [4, data.length], [4, data.length], [2, name.length], [2, 0]);
    const header = Buffer.concat([fields([2, ZIP_VERSION], [2, UTF8_NAMES], [6, 0]), sizes]);
    bodies.push(Buffer.from('PK\x03\x04'), header, name, data);
    directory.push(Buffer.from('PK\x01\x02\x14\0'), header, Buffer.alloc(10), fields([4, offset]), name);
    offset += 4 + header.length + name.length + data.length;
  }
  const listing = Buffer.concat(directory);
  const end = fields([4, 0], [2, members.size], [2, members.size], [4, listing.length], [4, offset], [2, 0]);
  return Buffer.concat([...bodies, listing, Buffer.from('PK\x05\x06'), end]);
}

export const unwrap: Unwrap = async ({ path }) => {
  const xml = decodeMarkup(await readFile(path)).text;
  const members = new Map<string, Buffer>();
  const types: string[] = [];
  const parts = new RegExp(PART);
  for (let match = parts.exec(xml); match; match = parts.exec(xml)) {
    const [, prefix, attributes, kind] = match;
    const [name = '', type] = [/\bname=["']([^"']*)/, /\bcontentType=["']([^"']*)/].map(
      (one) => one.exec(attributes!)?.[1],
    );
    const end = xml.indexOf(`</${prefix}${kind}`, parts.lastIndex);
    if (end < 0) throw new Error('it is cut short');
    members.set(
      name.replace(/^\//, ''),
      Buffer.from(xml.slice(parts.lastIndex, end), kind === 'xmlData' ? 'utf8' : 'base64'),
    );
    mustFit(types.push(`<Override PartName="${name}" ContentType="${type}"/>`), DOCUMENT_LIMITS.members, 'parts');
    parts.lastIndex = end;
  }
  if (members.size === 0) throw new Error('it has no parts');
  const namespace = 'http://schemas.openxmlformats.org/package/2006/content-types';
  members.set('[Content_Types].xml', Buffer.from(`<Types xmlns="${namespace}">${types.join('')}</Types>`));
  const zip = storedZip(members);
  return { name: '', size: zip.length, open: () => zip };
};
