import { decompressRTF } from '@kenjiuno/decompressrtf';
import iconv from 'iconv-lite';
import { deEncapsulateSync } from 'rtf-stream-parser';
import { comesFromFullDisk } from '../../isolation/full-disk.js';
import { hasContent } from '../../model/index.js';
import { BudgetError } from '../../nesting-budget.js';
import { decodeMarkup } from '../../text/decode-markup.js';
import { reasonOf } from '../../try-readers.js';
import { htmlBody, NO_BODY, plainBody, richerBody, type Body } from './body.js';
import type { Mail } from './message.js';

/** The forms in which Outlook may have stored a body. */
export interface StoredBody {
  html?: Uint8Array | string;
  compressedRtf?: Uint8Array;
  plain?: string;
  /** Of `html`. */
  codePage?: number;
}

const CHARSET_BY_CODE_PAGE: Record<number, string | undefined> = {
  20866: 'koi8-r',
  21866: 'koi8-u',
  50220: 'iso-2022-jp',
  51932: 'euc-jp',
  51949: 'euc-kr',
  54936: 'gb18030',
  65001: 'utf-8',
};

/** Outlook names encodings by their Windows numbers, in which 28591 to 28605 are the parts of ISO 8859. */
export function charsetOfCodePage(page: number | undefined): string | undefined {
  if (!page) return undefined;
  return CHARSET_BY_CODE_PAGE[page] ?? (page > 28590 && page <= 28605 ? `iso-8859-${page - 28590}` : `cp${page}`);
}

/** Outlook keeps an HTML or plain body wrapped in RTF ([MS-OXRTFEX]); anything else is a real RTF document. */
async function rtfBody(compressed: Uint8Array, mail: Mail): Promise<Body> {
  const bytes = Buffer.from(compressed);
  // The library goes by the stated length, however few bytes there are.
  if (bytes.length >= 4) bytes.writeUInt32LE(Math.min(bytes.readUInt32LE(), bytes.length - 4));
  const rtf = Buffer.from(decompressRTF([...bytes]));
  if (!rtf.toString('latin1', 0, 5).startsWith('{\\rtf')) throw new Error('it is not RTF');
  if (!/\\from(?:html|text)/.test(rtf.toString('latin1', 0, 200))) {
    const part = { name: 'body.rtf', size: rtf.length, open: () => rtf };
    const { blocks, warnings } = await mail.context.readInner(part, () => {});
    return { body: blocks, warnings };
  }
  const { mode, text } = deEncapsulateSync(rtf, { decode: iconv.decode, replaceSymbolFontChars: true, warn: () => {} });
  return mode === 'html' ? htmlBody(text.toString(), mail) : plainBody(text.toString());
}

/** The richest form of the body that has any text. */
export async function outlookBody(
  { html, compressedRtf, plain = '', codePage }: StoredBody,
  mail: Mail,
): Promise<Body> {
  const source = typeof html === 'object' ? decodeMarkup(Buffer.from(html), charsetOfCodePage(codePage)).text : html;
  let rich = source ? htmlBody(source, mail) : NO_BODY;
  if (!hasContent(rich.body) && compressedRtf?.length) {
    rich = await rtfBody(compressedRtf, mail).catch((error: unknown) => {
      if (error instanceof BudgetError || comesFromFullDisk(error)) throw error;
      return { body: [], warnings: [`The message's body was not read: ${reasonOf(error)}.`] };
    });
  }
  return richerBody(rich, plainBody(plain));
}
