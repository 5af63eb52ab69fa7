import { decompressRTF } from '@kenjiuno/decompressrtf';
import type { FieldsData } from '@kenjiuno/msgreader';
import iconv from 'iconv-lite';
import { deEncapsulateSync } from 'rtf-stream-parser';
import { decodeHtml } from '../html/decode-html.js';
import { htmlToMarkdown } from '../html/html-to-markdown.js';
import { reasonOf } from '../try-readers.js';
import type { ContainerContext } from '../types.js';
import type { Message } from './message.js';

type Body = Pick<Message, 'body' | 'warnings'>;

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
async function rtfBody(compressed: Uint8Array, context: ContainerContext): Promise<Body> {
  const rtf = Buffer.from(decompressRTF([...compressed]));
  if (!rtf.toString('latin1', 0, 5).startsWith('{\\rtf')) throw new Error('it is not RTF');
  if (!/\\from(?:html|text)/.test(rtf.toString('latin1', 0, 200))) {
    const { text, warnings } = await context.readPart(
      { name: 'body.rtf', size: rtf.length, open: () => rtf },
      () => {},
    );
    return { body: text, warnings };
  }
  const { mode, text } = deEncapsulateSync(rtf, { decode: iconv.decode, replaceSymbolFontChars: true, warn: () => {} });
  return { body: mode === 'html' ? htmlToMarkdown(text.toString()) : text.toString(), warnings: [] };
}

/** The richest form of the body that has any text. */
export async function bodyOf(fields: FieldsData, context: ContainerContext): Promise<Body> {
  const { html, bodyHtml = '', compressedRtf, body: plain = '', internetCodepage } = fields;
  const body = htmlToMarkdown(
    html ? decodeHtml(Buffer.from(html), charsetOfCodePage(internetCodepage)).text : bodyHtml,
  );
  if (body || !compressedRtf?.length) return { body: body || plain, warnings: [] };
  try {
    const rich = await rtfBody(compressedRtf, context);
    return { ...rich, body: rich.body.trim() ? rich.body : plain };
  } catch (error) {
    return { body: plain, warnings: plain.trim() ? [] : [`The message's body was not read: ${reasonOf(error)}.`] };
  }
}
