import { withZip, xmlEncoding, type ZipArchive } from '../containers/zip-archive.js';
import type { FileType, SourceFile } from '../types.js';
import { extensionOfMimeType, hintedType, typeOfExtension } from './known-types.js';

const MANIFEST_BYTES = 2 * 1024 * 1024;
const PACKAGE_TYPE = /application\/(?:epub\+zip|vnd\.oasis\.opendocument\.[a-z-]+)/;
const EXTENSION_BY_PART: [RegExp, string][] = [
  [/word\/document\d*\.xml/, '.docx'],
  [/xl\/workbook\.xml/, '.xlsx'],
  [/ppt\/presentation\.xml/, '.pptx'],
  [/meta-inf\/container\.xml/, '.epub'],
];

async function manifestText(archive: ZipArchive, name: string): Promise<string> {
  const member = archive.member(name);
  if (!member || member.encrypted || member.size > MANIFEST_BYTES) return '';
  const bytes = (await archive.bytes(name))!;
  return new TextDecoder(xmlEncoding(bytes)).decode(bytes);
}

async function officeExtension(archive: ZipArchive): Promise<string> {
  const mainType = /["'](application\/vnd\.[\w.-]{1,100})\.main(?:\+xml)?["']/g;
  const extensions = [...(await manifestText(archive, '[Content_Types].xml')).matchAll(mainType)].map(
    ([, type]) => extensionOfMimeType(type) || extensionOfMimeType(`${type}.12`),
  );
  // Some producers declare the binary workbook's type for every `.bin` part of an ordinary one.
  return extensions.find((extension) => extension && extension !== '.xlsb') ?? extensions[0] ?? '';
}

async function packageType(archive: ZipArchive): Promise<FileType> {
  const manifest = await manifestText(archive, 'META-INF/manifest.xml');
  const declared = PACKAGE_TYPE.exec(await manifestText(archive, 'mimetype')) ?? PACKAGE_TYPE.exec(manifest);
  const extension =
    extensionOfMimeType(declared?.[0]) ||
    (await officeExtension(archive)) ||
    EXTENSION_BY_PART.find(([part]) =>
      archive.members.some(({ name }) => part.exec(name.toLowerCase())?.index === 0),
    )?.[1];
  const type = typeOfExtension(extension ?? '.zip');
  return manifest.includes('encryption-data') ? { ...type, encrypted: true } : type;
}

/** With no usable directory, the first members' own headers still show what the file was meant to be. */
function damagedType(head: Buffer, source: SourceFile): FileType {
  const start = head.toString('latin1');
  const extension =
    extensionOfMimeType(PACKAGE_TYPE.exec(start.slice(0, 200))?.[0]) ||
    EXTENSION_BY_PART.find(([part]) => part.test(start))?.[1];
  if (extension) return typeOfExtension(extension);
  return hintedType(source, ['docx', 'xlsx', 'pptx', 'odt', 'ods', 'odp', 'epub']) ?? typeOfExtension('.zip');
}

/** Tells apart the formats that share the zip container. */
export function zipType(head: Buffer, source: SourceFile): Promise<FileType> {
  return withZip(source.path, packageType).catch(() => damagedType(head, source));
}
