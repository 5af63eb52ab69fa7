import type { FileHandle } from 'node:fs/promises';
import { topLevelNames } from '../containers/compound-file.js';
import { findFormat } from '../registry.js';
import type { FileType, SourceFile } from '../types.js';
import { hintedType, typeOfExtension, typeOfFormat, UNKNOWN_TYPE } from './known-types.js';

/** Tells apart the formats that share the OLE container. */
export async function compoundType(file: FileHandle, source: SourceFile): Promise<FileType> {
  const names = await topLevelNames(file).catch((): string[] => []);
  if (names.includes('EncryptedPackage')) {
    // Which kind of Office file it holds is itself encrypted.
    return { ...(hintedType(source, ['docx', 'xlsx', 'pptx']) ?? typeOfExtension('.docx')), encrypted: true };
  }
  const format = findFormat(({ stream }) => stream && names.some((name) => stream.test(name)));
  if (format) return typeOfFormat(format);
  const hinted = hintedType(source, ['doc', 'xls', 'ppt', 'msg', 'docx', 'xlsx', 'pptx']);
  if (names.length === 0) return hinted ?? typeOfExtension('.doc');
  return { ...UNKNOWN_TYPE, mimeType: 'application/x-cfb' };
}
