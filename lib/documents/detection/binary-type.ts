import { fileTypeFromFile } from 'file-type';
import mime from 'mime-types';
import { findFormat } from '../registry.js';
import type { FileType, SourceFile } from '../types.js';
import { extensionOfMimeType, extensionOfName } from './hints.js';
import { typeOfFormat, UNKNOWN_TYPE } from './known-types.js';
import { isGzip } from './signatures.js';

const OCR_IMAGES = new Set(['.png', '.apng', '.jpg', '.webp', '.tif', '.heic', '.avif', '.gif', '.bmp']);
const MEDIA_TYPE = /^(?:audio\/(?!midi)|video\/|application\/(?:ogg|mxf|vnd\.ms-asf|vnd\.rn-realmedia))/;

/** Audio that `file-type` does not know. */
const AUDIO_SIGNATURES: [RegExp, string, string][] = [
  [/^caff\0/, '.caf', 'audio/x-caf'],
  [/^\.snd\0/, '.au', 'audio/basic'],
  [/^(?:RF64|BW64|RIFX).{4}WAVE/s, '.wav', 'audio/wav'],
  [/^riff\.\x91\xcf/, '.w64', 'audio/x-w64'],
  [/^\0+\xff[\xe2\xe3\xf2\xf3\xfa\xfb]/, '.mp3', 'audio/mpeg'],
];

/** The type of a format whose row in the table knows its first bytes. */
export function registeredType(head: Buffer): FileType | undefined {
  const format = findFormat(({ bytes }) => bytes?.(head));
  // A tar file inside gzip is read as tar, but stored as what it is.
  return format && { ...typeOfFormat(isGzip(head) ? 'gzip' : format), format };
}

/** The type that a magic number shows, if any. */
export async function signatureType(path: string, head: Buffer): Promise<FileType | undefined> {
  const found = await fileTypeFromFile(path).catch(() => undefined);
  if (!found) {
    const start = head.toString('latin1', 0, 4096);
    const match = AUDIO_SIGNATURES.find(([signature]) => signature.test(start));
    return match && { kind: 'media', extension: match[1], mimeType: match[2] };
  }
  const type = { extension: `.${found.ext.toLowerCase()}`, mimeType: found.mime.split(';')[0]! };
  if (OCR_IMAGES.has(type.extension)) return { kind: 'image', format: 'image', ...type };
  if (type.mimeType.startsWith('image/')) return { kind: 'image', ...type };
  return { kind: MEDIA_TYPE.test(type.mimeType) ? 'media' : 'unknown', ...type };
}

/** Raw audio and cut streams have no signature, so bytes that are claimed to be media are left for ffmpeg to judge. */
export function unsignedType(source: SourceFile): FileType {
  for (const extension of [extensionOfName(source.filename), extensionOfMimeType(source.contentType)]) {
    const mimeType = mime.lookup(extension);
    if (mimeType && MEDIA_TYPE.test(mimeType)) return { kind: 'media', extension, mimeType };
  }
  return UNKNOWN_TYPE;
}
