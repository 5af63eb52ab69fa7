import { decodeText, type DecodedText } from './decode.js';

/** The standard asks for the first kilobyte, but pages put comments and scripts first, and browsers cope. */
const PRESCAN_BYTES = 16 * 1024;
const DECLARATION = /<meta\s[^<>]*?charset\s*=[\s"']*([\w.:-]+)|<\?xml\s[^<>]*?encoding\s*=\s*["']([\w.:-]+)/i;

/** The encoding that an HTML or XML file declares for itself. */
export function markupCharset(bytes: Buffer): string | undefined {
  const [, meta, xml] = DECLARATION.exec(bytes.toString('latin1', 0, PRESCAN_BYTES)) ?? [];
  const declared = meta ?? xml;
  // A declaration that could be read as ASCII is not in a wide encoding, whatever it says.
  return declared && !/^(?:utf-?(?:16|32)|unicode$)/i.test(declared) ? declared : undefined;
}

export function decodeMarkup(bytes: Buffer, servedCharset?: string): DecodedText {
  return decodeText(bytes, servedCharset ?? markupCharset(bytes));
}
