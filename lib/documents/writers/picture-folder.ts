import { createHash } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Picture } from '../model/index.js';
import type { PictureFile } from '../types.js';

/** By their first bytes, as Latin-1. A name or type given by the document could make a web page pass for a picture. */
const KINDS: [RegExp, extension: string, mimeType: string][] = [
  [/^\x89PNG/, 'png', 'image/png'],
  [/^\xff\xd8\xff/, 'jpg', 'image/jpeg'],
  [/^GIF8/, 'gif', 'image/gif'],
  [/^RIFF.{4}WEBP/s, 'webp', 'image/webp'],
  [/^.{4}ftypavi[fs]/s, 'avif', 'image/avif'],
  [/^.{4}ftyp(?:hei[cx]|mif1)/s, 'heic', 'image/heic'],
  [/^(?:II\*\0|MM\0\*)/, 'tiff', 'image/tiff'],
  [/^BM/, 'bmp', 'image/bmp'],
  [/^.{4}jP {2}/s, 'jp2', 'image/jp2'],
  [/^.{40} EMF/s, 'emf', 'image/emf'],
  // eslint-disable-next-line no-control-regex
  [/^(?:\xd7\xcd\xc6\x9a|[\x01\x02]\0\t\0)/, 'wmf', 'image/wmf'],
];
const SIGNATURE_BYTES = 44;
const NAME_DIGITS = 16;

/** Writes each distinct picture once, named by its content. */
export class PictureFolder {
  readonly files: PictureFile[] = [];
  /** Set when a picture came without bytes, or was of no kind that is safe to serve: SVG can hold scripts. */
  isIncomplete = false;
  private readonly names = new Map<Uint8Array | string, string | undefined>();

  constructor(private readonly path: string) {}

  nameOf({ bytes, url }: Picture): string | undefined {
    if (bytes && !this.names.has(bytes)) this.names.set(bytes, this.write(bytes));
    const name = bytes && this.names.get(bytes);
    if (!name && !url) this.isIncomplete = true;
    return name;
  }

  private write(bytes: Uint8Array): string | undefined {
    const start = String.fromCharCode(...bytes.subarray(0, SIGNATURE_BYTES));
    const [, extension, mimeType] = KINDS.find(([signature]) => signature.test(start)) ?? [];
    if (!mimeType) return undefined;
    const name = `${createHash('sha256').update(bytes).digest('hex').slice(0, NAME_DIGITS)}.${extension}`;
    if (this.names.has(name)) return name;
    this.names.set(name, name);
    mkdirSync(this.path, { recursive: true });
    writeFileSync(join(this.path, name), bytes);
    this.files.push({ name, mimeType, size: bytes.length });
    return name;
  }
}
