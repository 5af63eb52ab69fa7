import iconv from 'iconv-lite';
import PostalMime, { addressParser, decodeWords, type Address, type Attachment, type Email } from 'postal-mime';
import { htmlToMarkdown } from '../html/html-to-markdown.js';
import { decodeText } from '../text/decode.js';
import type { Part } from '../types.js';
import { mailbox, type Message } from './message.js';

const ADDRESS_HEADERS = ['From', 'Sender', 'Reply-To', 'To', 'Cc', 'Bcc'];
const LEADING_HEADERS = [...ADDRESS_HEADERS, 'Date', 'Subject'];
/** How the message travelled and is encoded: often longer than the message, and no part of what it says. */
const PLUMBING =
  /^(?:x-|arc-|content-|list-(?!id)|thread-|received|dkim-|domainkey-|authentication-|mime-version|return-path|delivered-to|references|accept-language|user-agent|feedback-id|autocrypt|msip_|ironport-|from )/;
/** What a saved web page needs to be drawn. */
const PAGE_RESOURCE = /^(?:text\/css|font\/|application\/(?:x-)?font|(?:text|application)\/(?:x-)?javascript)/;

/** Some Node releases decode windows-1252 as Latin-1, which turns `€` and curly quotes into control characters. */
function repaired(text: string): string {
  return text.replace(/[\x80-\x9f]+/g, (run) => iconv.decode(Buffer.from(run, 'latin1'), 'windows-1252'));
}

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
  return Object.fromEntries([...values].map(([name, list]) => [name, repaired(list.join(', '))]));
}

function toPart({ filename, mimeType, content }: Attachment): Part {
  const bytes = new Uint8Array(content as ArrayBuffer);
  return { name: repaired(filename ?? ''), contentType: mimeType, size: bytes.length, open: () => bytes };
}

/** A message in UTF-8 or no named encoding may have been saved again by an editor, so it is decoded like any text. */
function normalised(bytes: Buffer): { raw: Buffer | string; warnings: string[] } {
  const source = bytes.toString('latin1');
  if (/charset\s*=(?!(?:3D)?\s*["']?utf-?8)|content-transfer-encoding:\s*binary/i.test(source)) {
    return { raw: bytes.subarray(/^(?:\xef\xbb\xbf)?\s*/.exec(source)![0].length), warnings: [] };
  }
  const { text, warnings } = decodeText(bytes);
  return { raw: text.trimStart().replace(/\r(?!\n)/g, '\n'), warnings };
}

export async function parseEml(bytes: Buffer): Promise<Message> {
  const { raw, warnings } = normalised(bytes);
  const email = await PostalMime.parse(raw, { forceRfc822Attachments: true });
  const attachments = email.attachments.filter(
    ({ disposition, mimeType }) => disposition === 'attachment' || !PAGE_RESOURCE.test(mimeType),
  );
  return {
    headers: headersOf(email),
    body: htmlToMarkdown(repaired(email.html ?? '')) || repaired(email.text ?? ''),
    attachments: attachments.map(toPart),
    warnings,
  };
}
