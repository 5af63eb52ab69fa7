import { child, textOf, type XmlElement } from '../../containers/xml.js';
import type { ZipArchive } from '../../containers/zip-archive.js';
import type { Metadata } from '../../model/index.js';
import { iconv } from '../../text/libraries.js';

/** From an element whose children are named as in Office Open XML, OpenDocument or the XML of Office 2003. */
export function xmlMetadata(properties: XmlElement | undefined): Metadata {
  const first = (...names: string[]): string | undefined =>
    names.map((name) => textOf(child(properties, name))).find(Boolean);
  return {
    title: first('title', 'Title'),
    // In OpenDocument the `creator` is whoever saved the file last.
    author: first('initial-creator', 'creator', 'Author'),
    created: first('created', 'creation-date', 'Created'),
  };
}

export async function packageMetadata(archive: ZipArchive): Promise<Metadata> {
  const root = await archive.xml(archive.member('meta.xml') ? 'meta.xml' : 'docProps/core.xml').catch(() => undefined);
  return xmlMetadata(child(root, 'meta') ?? root);
}

/** Property ids and value types of [MS-OLEPS] 2.25.1 and 2.15. */
const PROPERTY = { codePage: 1, title: 2, author: 4, created: 12 };
const WIDE_STRING = 0x1f;
const FIRST_SET_AT = 44;
const ENCODINGS: Record<number, string> = { 1200: 'utf16le', 10000: 'macintosh', 65001: 'utf8' };
/** A FILETIME counts ten-millionths of a second since 1601. */
const [TICKS_PER_MS, FILETIME_ZERO] = [10_000n, Date.UTC(1601, 0, 1)];

export const SUMMARY_STREAM = '\x05SummaryInformation';

function summaryValues(stream: Buffer): Map<number, Buffer> {
  const set = stream.subarray(stream.readUInt32LE(FIRST_SET_AT));
  const values = new Map<number, Buffer>();
  for (let at = 8, left = set.readUInt32LE(4); left > 0; left--, at += 8) {
    values.set(set.readUInt32LE(at), set.subarray(set.readUInt32LE(at + 4)));
  }
  return values;
}

/** From the summary stream of a .doc, .ppt or .xls file. A missing or damaged one gives nothing. */
export function summaryMetadata(stream: Buffer): Metadata {
  try {
    const values = summaryValues(stream);
    const codePage = values.get(PROPERTY.codePage)?.readUInt16LE(4) ?? 1252;
    const text = (value: Buffer | undefined): string | undefined => {
      if (!value) return undefined;
      const isWide = value[0] === WIDE_STRING;
      const bytes = value.subarray(8, 8 + value.readUInt32LE(4) * (isWide ? 2 : 1));
      const encoding = isWide ? 'utf16le' : (ENCODINGS[codePage] ?? `cp${codePage}`);
      const isAscii = encoding !== 'utf16le' && bytes.every((byte) => byte < 0x80);
      return (isAscii ? bytes.toString() : iconv().decode(bytes, encoding)).split('\0')[0];
    };
    const ticks = values.get(PROPERTY.created)?.readBigUInt64LE(4) ?? 0n;
    const created = new Date(FILETIME_ZERO + Number(ticks / TICKS_PER_MS)).toISOString().replace(/\.\d+/, '');
    return { title: text(values.get(PROPERTY.title)), author: text(values.get(PROPERTY.author)), created };
  } catch {
    return {};
  }
}
