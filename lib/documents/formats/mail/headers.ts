import { addressParser, decodeWords, type Address, type Header } from 'postal-mime';
import { decodeText } from '../../text/decode.js';
import { iconv } from '../../text/libraries.js';
import { mailbox, type Message } from './message.js';

const ADDRESS_HEADERS = ['From', 'Sender', 'Reply-To', 'To', 'Cc', 'Bcc'];
const LEADING_HEADERS = [...ADDRESS_HEADERS, 'Date', 'Subject'];
/** How the message travelled and is encoded: often longer than the message, and no part of what it says. */
const PLUMBING =
  /^(?:x-|arc-|content-|list-(?!id)|thread-|received|dkim-|domainkey-|authentication-|mime-version|return-path|delivered-to|references|accept-language|user-agent|feedback-id|autocrypt|msip_|ironport-|from )/;
const ENCODED_WORD = /=\?[^?\s]+\?([bq])\?([^?]*)\?=/gi;
const WORDS_OF_ONE_CHARSET = /=\?([^?\s]+)\?[bq]\?[^?]*\?=(?:\s*=\?\1\?[bq]\?[^?]*\?=)*/gi;

/** Some Node releases decode windows-1252 as Latin-1, which turns `€` and curly quotes into control characters. */
function repaired(text: string): string {
  return text.replace(/[\x80-\x9f]+/g, (run) => iconv().decode(Buffer.from(run, 'latin1'), 'windows-1252'));
}

function wordBytes(encoding: string, data: string): Buffer {
  if (encoding.toUpperCase() === 'B') return Buffer.from(data, 'base64');
  const byte = (_: string, hex: string): string => String.fromCharCode(Number.parseInt(hex, 16));
  return Buffer.from(data.replaceAll('_', ' ').replace(/=([\da-f]{2})/gi, byte), 'latin1');
}

/** Writes encoded words (RFC 2047) again in UTF-8, having judged their label by their bytes as for any text. */
function relabelled(value: string): string {
  return value.replace(WORDS_OF_ONE_CHARSET, (run, label: string) => {
    // A character may be split between two words.
    const bytes = Buffer.concat(
      Array.from(run.matchAll(ENCODED_WORD), ([, encoding, data]) => wordBytes(encoding!, data!)),
    );
    // Each word of ISO-2022-JP shifts in and out, and a decoder takes two shifts in a row for an attack.
    if (/^iso-2022/i.test(label)) return run;
    const { text } = decodeText(bytes, label.split('*')[0], { doubtsLabel: true });
    return `=?utf-8?B?${Buffer.from(text).toString('base64')}?=`;
  });
}

export const headerText = (value: string): string => repaired(decodeWords(relabelled(value)));

function writeAddress({ name, address, group }: Address): string {
  return group ? `${name}: ${group.map(writeAddress).join(', ')};` : mailbox(name, address);
}

/** The date stays as written, since the sender's time zone is part of it. */
export function headersOf(headers: Header[]): Message['headers'] {
  const values = new Map(LEADING_HEADERS.map((name): [string, string[]] => [name, []]));
  for (const { key, originalKey, value } of headers) {
    if (PLUMBING.test(key)) continue;
    const name = LEADING_HEADERS.find((leading) => leading.toLowerCase() === key) ?? originalKey;
    const shown = ADDRESS_HEADERS.includes(name)
      ? addressParser(relabelled(value)).map(writeAddress)
      : [headerText(value)];
    values.set(name, (values.get(name) ?? []).concat(shown));
  }
  return Object.fromEntries([...values].map(([name, list]) => [name, repaired(list.join(', '))]));
}
