import { keyOf, withZip, xmlEncoding, type ZipArchive } from '../containers/zip-archive.js';
import { findFormat, rowOf } from '../registry.js';
import type { FileType, SourceFile } from '../types.js';
import { extensionOfMimeType } from './hints.js';
import { hintedType, typeOfExtension, typeOfFormat } from './known-types.js';

const MANIFEST_BYTES = 2 * 1024 * 1024;
const PACKAGE_TYPE = /application\/(?:epub\+zip|vnd\.oasis\.opendocument\.[a-z-]+)/;
/** A package declares one main part, or by mistake a few. */
const MAX_MAIN_TYPES = 8;

async function manifestText(archive: ZipArchive, name: string): Promise<string> {
  const member = archive.member(name);
  if (!member || member.encrypted || member.size > MANIFEST_BYTES) return '';
  const bytes = (await archive.bytes(name))!;
  return new TextDecoder(xmlEncoding(bytes)).decode(bytes);
}

async function officeExtension(archive: ZipArchive): Promise<string> {
  const mainType = /["'](application\/vnd\.[\w.-]{1,100})\.main(?:\+xml)?["']/g;
  const extensions: string[] = [];
  for (const [, type] of (await manifestText(archive, '[Content_Types].xml')).matchAll(mainType)) {
    if (extensions.push(extensionOfMimeType(type) || extensionOfMimeType(`${type}.12`)) === MAX_MAIN_TYPES) break;
  }
  // Some producers declare the binary workbook's type for every `.bin` part of an ordinary one.
  return extensions.find((extension) => extension && extension !== '.xlsb') ?? extensions[0] ?? '';
}

/** Where the members fit several formats, as those of Apple's three programs may, the name chooses. */
function typeByMembers(archive: ZipArchive, source: SourceFile): FileType {
  const names = archive.members.map(({ name }) => keyOf(name));
  const named = hintedType(source, ['pages', 'numbers', 'keynote']);
  if (named && rowOf(named.format!).members?.(names)) return typeOfFormat(named.format!);
  const format = findFormat(
    ({ members, mainPart }) => members?.(names) ?? names.some((name) => mainPart?.exec(name)?.index === 0),
  );
  return typeOfFormat(format ?? 'zip');
}

async function packageType(archive: ZipArchive, source: SourceFile): Promise<FileType> {
  const manifest = await manifestText(archive, 'META-INF/manifest.xml');
  const declared = PACKAGE_TYPE.exec(await manifestText(archive, 'mimetype')) ?? PACKAGE_TYPE.exec(manifest);
  const extension = extensionOfMimeType(declared?.[0]) || (await officeExtension(archive));
  const type = extension ? typeOfExtension(extension) : typeByMembers(archive, source);
  return manifest.includes('encryption-data') ? { ...type, encrypted: true } : type;
}

/** With no usable directory, the first members' own headers still show what the file was meant to be. */
function damagedType(head: Buffer, source: SourceFile): FileType {
  const start = head.toString('latin1');
  const extension = extensionOfMimeType(PACKAGE_TYPE.exec(start.slice(0, 200))?.[0]);
  if (extension) return typeOfExtension(extension);
  const format = findFormat(({ mainPart }) => mainPart?.test(start));
  if (format) return typeOfFormat(format);
  return hintedType(source, ['docx', 'xlsx', 'pptx', 'odt', 'ods', 'odp', 'epub']) ?? typeOfExtension('.zip');
}

/** Tells apart the formats that share the zip container. */
export function zipType(head: Buffer, source: SourceFile): Promise<FileType> {
  return withZip(source.path, (archive) => packageType(archive, source)).catch(() => damagedType(head, source));
}
