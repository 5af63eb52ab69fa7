import { open, type FileHandle } from 'node:fs/promises';
import { COMPOUND_SIGNATURE } from './containers/compound-file.js';
import { registeredType, signatureType, unsignedType } from './detection/binary-type.js';
import { compoundType } from './detection/compound-type.js';
import { charsetOf } from './detection/hints.js';
import { typeOfExtension } from './detection/known-types.js';
import { textType } from './detection/text-type.js';
import { zipType } from './detection/zip-type.js';
import { markupCharset } from './text/decode-markup.js';
import { decodeText } from './text/decode.js';
import { sniffCharset } from './text/sniff-charset.js';
import { wideCharsetOf } from './text/wide-charsets.js';
import type { FileType, SourceFile } from './types.js';

const HEAD_BYTES = 64 * 1024;
/** Every binary format has a control byte in its header; text that merely begins with `BM` or `ID3` has none. */
const HEADER_BYTES = 512;
/** Acrobat accepts this much junk before the PDF header. */
const PDF_OFFSET_BYTES = 1024;
/** Logs pick up the odd control character, while one in ten random bytes is one. */
const MAX_CONTROL_SHARE = 0.02;

/* eslint-disable no-control-regex */
const CONTROL = /[\0-\x06\x0e-\x19\x1c-\x1f]/g;
const ZIP_SIGNATURE = /^PK(?:\x03\x04|\x05\x06|\x07\x08)/;
/* eslint-enable no-control-regex */
const WIDE_MARK = /^(?:\xff\xfe|\xfe\xff|\0\0\xfe\xff)/;

function isText(text: string): boolean {
  return (text.match(CONTROL)?.length ?? 0) <= Math.max(text.length * MAX_CONTROL_SHARE, text.length > 20 ? 1 : 0);
}

/** After junk, the header must be followed by what follows a real one, as text about PDF quotes it too. */
function isPdf(start: string): boolean {
  if (/^(?:\xef\xbb\xbf)?\s*%PDF-(?:\d|\s*$)/.test(start)) return true;
  const at = start.search(/%PDF-\d\.\d[ \t]*[\r\n]\s*(?:%[^\r\n]*[\r\n]\s*)*\d+\s+\d+\s+obj/);
  return at >= 0 && at <= PDF_OFFSET_BYTES;
}

async function classify(file: FileHandle, source: SourceFile): Promise<FileType> {
  const { buffer, bytesRead } = await file.read(Buffer.alloc(HEAD_BYTES), 0, HEAD_BYTES, 0);
  const head = buffer.subarray(0, bytesRead);
  const start = head.toString('latin1', 0, 2 * PDF_OFFSET_BYTES);

  if (ZIP_SIGNATURE.test(start)) return zipType(head, source);
  if (head.subarray(0, COMPOUND_SIGNATURE.length).equals(COMPOUND_SIGNATURE)) return compoundType(file, source);
  if (/^(?:\xef\xbb\xbf)?\s*\{\\rtf/.test(start)) return typeOfExtension('.rtf');

  // Silent AMR is the one binary that can lack control bytes.
  const hasBinaryHeader = start.slice(0, HEADER_BYTES).search(CONTROL) >= 0 || /^#!AMR(?:-WB)?\n/.test(start);
  const isBinary = hasBinaryHeader && !WIDE_MARK.test(start);
  const signed = isBinary ? (registeredType(head) ?? (await signatureType(source.path, head))) : undefined;
  if (signed && signed.extension !== '.pdf' && signed.extension !== '.xml') return signed;
  if (signed?.extension === '.pdf' || isPdf(start)) return typeOfExtension('.pdf');

  // Every other encoding keeps ASCII as it is, which is all that tells the kinds of text apart.
  const text = wideCharsetOf(head) ? decodeText(head).text : head.toString('latin1').replace(/^\xef\xbb\xbf/, '');
  if (!isText(text)) return (await signatureType(source.path, head)) ?? unsignedType(source);
  const charset = await sniffCharset(
    bytesRead < HEAD_BYTES ? head : source.path,
    charsetOf(source.contentType) ?? markupCharset(head),
  );
  // A text with binary data further in is still served as text.
  return { ...textType(text, source), charset: charset ?? 'utf-8' };
}

/** What a file is. The bytes decide; the name and content type only settle what the bytes leave open. */
export async function detectType(source: SourceFile): Promise<FileType> {
  const file = await open(source.path);
  try {
    return await classify(file, source);
  } finally {
    await file.close();
  }
}
