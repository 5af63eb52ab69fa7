import type { FileHandle } from 'node:fs/promises';
import { topLevelNames } from '../containers/compound-file.js';
import type { FileType, SourceFile } from '../types.js';
import { hintedType, typeOfExtension, UNKNOWN_TYPE } from './known-types.js';

const EXTENSION_BY_STREAM: [RegExp, string][] = [
  [/^WordDocument$/i, '.doc'],
  [/^PowerPoint Document$/i, '.ppt'],
  [/^(Workbook|Book)$/i, '.xls'],
  [/^__(substg1\.0_|properties_version1\.0)/, '.msg'],
];

/** Tells apart the formats that share the OLE container. */
export async function compoundType(file: FileHandle, source: SourceFile): Promise<FileType> {
  const names = await topLevelNames(file).catch((): string[] => []);
  if (names.includes('EncryptedPackage')) {
    // Which kind of Office file it holds is itself encrypted.
    return { ...(hintedType(source, ['docx', 'xlsx', 'pptx']) ?? typeOfExtension('.docx')), encrypted: true };
  }
  const match = EXTENSION_BY_STREAM.find(([stream]) => names.some((name) => stream.test(name)));
  if (match) return typeOfExtension(match[1]);
  const hinted = hintedType(source, ['doc', 'xls', 'ppt', 'msg', 'docx', 'xlsx', 'pptx']);
  if (names.length === 0) return hinted ?? typeOfExtension('.doc');
  return { ...UNKNOWN_TYPE, mimeType: 'application/x-cfb' };
}
