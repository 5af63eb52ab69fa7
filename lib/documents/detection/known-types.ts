import mime from 'mime-types';
import { findFormat, rowOf } from '../registry.js';
import type { FileType, Format, SourceFile } from '../types.js';
import { extensionOfMimeType, extensionOfName } from './hints.js';

export const UNKNOWN_TYPE: FileType = { kind: 'unknown', extension: '', mimeType: 'application/octet-stream' };

/** The format that an extension names. Those of formats written as plain text name nothing but plain text here. */
export function formatOfExtension(extension: string): Format | undefined {
  return findFormat(({ extensions, opening }) => !opening && extensions.includes(extension));
}

export function typeOfFormat(format: Format): FileType {
  const { extensions, mimeType } = rowOf(format);
  const type = typeOfExtension(extensions[0]!);
  return mimeType ? { ...type, mimeType } : type;
}

export function typeOfExtension(extension: string): FileType {
  const format = formatOfExtension(extension);
  const mimeType = mime.lookup(extension) || UNKNOWN_TYPE.mimeType;
  return format ? { kind: 'document', format, extension, mimeType } : { kind: 'unknown', extension, mimeType };
}

/** What the name or the content type claims, if it is one of `formats`. For bytes that leave the choice open. */
export function hintedType(source: SourceFile, formats: Format[]): FileType | undefined {
  return [extensionOfName(source.filename), extensionOfMimeType(source.contentType)]
    .map(typeOfExtension)
    .find(({ format }) => format && formats.includes(format));
}
