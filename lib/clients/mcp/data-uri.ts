import { unescape } from 'node:querystring';
import { extension } from 'mime-types';
import { ServiceError } from '../../errors.js';

export interface InlineFile {
  bytes: Buffer;
  filename: string;
  contentType?: string;
}

export const isDataUri = (uri: string): boolean => /^data:/i.test(uri);

/** Gives bytes, not text, since the data may be in any encoding. */
function percentDecode(text: string): Buffer {
  const bytes = Buffer.from(text);
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    const escaped = bytes[at] === 0x25 ? bytes.toString('latin1', at + 1, at + 3) : '';
    const isEscape = /^[\da-f]{2}$/i.test(escaped);
    bytes[length++] = isEscape ? parseInt(escaped, 16) : bytes[at]!;
    if (isEscape) at += 2;
  }
  return bytes.subarray(0, length);
}

/** Node's decoder skips what is not base64, which would pass a damaged file off as a whole one. */
function base64Decode(text: string): Buffer {
  const digits = text.includes('%') ? unescape(text) : text;
  if (/[^\w+/=\s-]|=\s*[^=\s]/.test(digits)) throw new ServiceError('invalid_url', 'The data URI is not valid base64');
  return Buffer.from(digits, 'base64');
}

/** Reads `data:[<type>][;name=<file name>][;base64],<data>`. */
export function parseDataUri(uri: string): InlineFile {
  const comma = uri.indexOf(',');
  if (comma < 0) throw new ServiceError('invalid_url', 'A data URI needs a comma before its data');
  const header = uri.slice('data:'.length, comma);
  const contentType = header.replace(/;\s*base64$/i, '');
  const data = uri.slice(comma + 1);
  const name = /;\s*(?:file)?name=([^;]+)/i.exec(contentType)?.[1];
  const ending = extension(contentType);
  return {
    bytes: contentType === header ? percentDecode(data) : base64Decode(data),
    filename: name ? unescape(name) : `data${ending ? `.${ending}` : ''}`,
    contentType: contentType || undefined,
  };
}
