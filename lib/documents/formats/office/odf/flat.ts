import { readFile } from 'node:fs/promises';
import { Readable } from 'node:stream';
import { xmlEncoding, ZipArchive, type ZipMember } from '../../../containers/zip-archive.js';
import type { OpenPackage } from '../zipped-reader.js';

/** The tags of what a flat file holds in place, where a package has a member: a chart, a formula, a picture. */
const EMBEDDING = /<(\/?)([\w-]+:)(object|image)(?=[\s/>])([^<>]*)>/g;
const BINARY_DATA = /<(?:[\w-]+:)?binary-data>([^<]*)</;
const BODY = /<(?:[\w-]+:)?body[\s>]/;
const META = /<((?:[\w-]+:)?meta)>[^]*?<\/\1>/;
const SIGNATURES = Object.entries({ png: 'iVBOR', jpg: '/9j/', tiff: 'SUkq' });

function member(name: string, content: string, encoding: BufferEncoding = 'utf8'): ZipMember {
  const bytes = (): Promise<Buffer> => Promise.resolve(Buffer.from(content, encoding));
  const size = Buffer.byteLength(content, encoding);
  return { name, size, encrypted: false, checksum: 0, bytes, open: async () => Readable.from(slices(await bytes())) };
}

/** Streaming readers report progress, and free what they have read, a slice at a time. */
function* slices(bytes: Buffer, size = 2 ** 16): Generator<Buffer> {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

/** Moves what an element holds into a member, and gives the member's address. */
function extract(kind: string, inner: string, members: ZipMember[]): string | undefined {
  if (kind === 'object') {
    const folder = `Object ${members.length + 1}`;
    const start = inner.search(/<(?:[\w-]+:)?(?:document|math)[\s>]/);
    if (start >= 0) members.push(member(`${folder}/content.xml`, inner.slice(start)));
    return start >= 0 ? folder : undefined;
  }
  const data = BINARY_DATA.exec(inner)?.[1]?.trimStart();
  if (!data) return undefined;
  const extension = SIGNATURES.find(([, start]) => data.startsWith(start))?.[0] ?? 'bin';
  members.push(member(`Pictures/${members.length + 1}.${extension}`, data, 'base64'));
  return members.at(-1)!.name;
}

function unflattened(xml: string): ZipMember[] {
  const members: ZipMember[] = [];
  let [content, copied, depth] = ['', 0, 0];
  let opening = { start: 0, end: 0 };
  for (const { 0: tag, 1: closes, 2: prefix, 3: kind = '', index } of xml.matchAll(EMBEDDING)) {
    if (tag.endsWith('/>')) continue;
    if (!closes && depth++ === 0) opening = { start: index, end: index + tag.length };
    if (!closes || depth === 0 || --depth > 0) continue;
    const inner = xml.slice(opening.end, index);
    const address = extract(kind, inner, members);
    if (!address) continue;
    const caption =
      kind === 'image'
        ? inner.replace(BINARY_DATA, '<binary-data><').replace(/<\/[\w-]+:binary-data>/, '</binary-data>')
        : '';
    content += `${xml.slice(copied, opening.start)}<${prefix}${kind} href="${address}">${caption}`;
    copied = index;
  }
  content += xml.slice(copied);
  const head = content.slice(0, Math.max(content.search(BODY), 0));
  return [
    member('content.xml', content),
    member('styles.xml', head),
    member('meta.xml', META.exec(head)?.[0] ?? ''),
    ...members,
  ];
}

/** Presents a flat OpenDocument file (.fodt, .fods, .fodp) as the package that it stands for. */
export const withFlatOdf: OpenPackage = async (path, use) => {
  const bytes = await readFile(path);
  const xml = new TextDecoder(xmlEncoding(bytes)).decode(bytes);
  if (!/<\/(?:[\w-]+:)?document\s*>\s*$/.test(xml.slice(-1024))) throw new Error('the file is cut short');
  return use(new ZipArchive(unflattened(xml)));
};
