import { readFile } from 'node:fs/promises';
import PostalMime, { addressParser, decodeWords, type Address, type Attachment, type Email } from 'postal-mime';
import { htmlToMarkdown } from '../html/html-to-markdown.js';
import { decodeText } from '../text/decode.js';
import type { Part, ReadContext } from '../types.js';
import { mailbox, type Message } from './message.js';

const ADDRESS_HEADERS = ['From', 'Sender', 'Reply-To', 'To', 'Cc', 'Bcc'];
const LEADING_HEADERS = [...ADDRESS_HEADERS, 'Date', 'Subject'];
/** How the message travelled and is encoded: often longer than the message, and no part of what it says. */
const PLUMBING =
  /^(?:x-|arc-|content-|list-(?!id)|thread-|received|dkim-|domainkey-|authentication-|mime-version|return-path|delivered-to|references|accept-language|user-agent|feedback-id|autocrypt|msip_|ironport-|from )/;
/** What a saved web page needs to be drawn. */
const PAGE_RESOURCE = /^(?:text\/css|font\/|application\/(?:x-)?font|(?:text|application)\/(?:x-)?javascript)/;

function writeAddress({ name, address, group }: Address): string {
  return group ? `${name}: ${group.map(writeAddress).join(', ')};` : mailbox(name, address);
}

/** The date stays as written, since the sender's time zone is part of it. */
export function headersOf(email: Email): Message['headers'] {
  const values = new Map(LEADING_HEADERS.map((name): [string, string[]] => [name, []]));
  for (const { key, originalKey, value } of email.headers) {
    if (PLUMBING.test(key)) continue;
    const name = LEADING_HEADERS.find((leading) => leading.toLowerCase() === key) ?? originalKey;
    const shown = ADDRESS_HEADERS.includes(name) ? addressParser(value).map(writeAddress) : [decodeWords(value)];
    values.set(name, (values.get(name) ?? []).concat(shown));
  }
  return Object.fromEntries([...values].map(([name, list]) => [name, list.join(', ')]));
}

function toPart({ filename, mimeType, content }: Attachment): Part {
  const bytes = new Uint8Array(content as ArrayBuffer);
  return { name: filename ?? '', contentType: mimeType, size: bytes.length, open: () => bytes };
}

/** A message that names no encoding, or was saved again as UTF-16, is decoded like any text file. */
function normalised(bytes: Buffer): { raw: Buffer | string; warnings: string[] } {
  const source = bytes.toString('latin1');
  if (/charset\s*=|content-transfer-encoding:\s*binary/i.test(source)) {
    return { raw: bytes.subarray(/^(?:\xef\xbb\xbf)?\s*/.exec(source)![0].length), warnings: [] };
  }
  const { text, warnings } = decodeText(bytes);
  return { raw: text.trimStart(), warnings };
}

export async function parseEml({ path }: ReadContext): Promise<Message> {
  const { raw, warnings } = normalised(await readFile(path));
  const email = await PostalMime.parse(raw, { forceRfc822Attachments: true });
  const attachments = email.attachments.filter(({ related, mimeType }) => !(related && PAGE_RESOURCE.test(mimeType)));
  return {
    headers: headersOf(email),
    body: htmlToMarkdown(email.html ?? '') || (email.text ?? ''),
    attachments: attachments.map(toPart),
    warnings,
  };
}
