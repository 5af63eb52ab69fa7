import { localName } from '../../containers/xml.js';
import { xmlEncoding, type ZipMember } from '../../containers/zip-archive.js';
import { type Decoder, decoderFor } from '../../text/decoders.js';

/** Names are local. Attributes arrive unparsed, because a sheet has millions of tags and few of their values matter. */
export interface XmlHandler {
  open(name: string, attributes: string): void;
  text(text: string): void;
  close(name: string): void;
}

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
const [QUOTE, APOSTROPHE, SLASH, COLON, GREATER, BANG, QUESTION, SPACE] = [...`"'/:>!? `].map((character) =>
  character.charCodeAt(0),
) as [number, number, number, number, number, number, number, number];

function unescape(text: string): string {
  if (!text.includes('&')) return text;
  return text.replace(/&(?:(amp|lt|gt|quot|apos)|#(\d+|x[\da-fA-F]+));/g, (entity, name?: string, code?: string) => {
    if (name) return ENTITIES[name]!;
    const point = Number(`0${code}`);
    return point <= 0x10ffff ? String.fromCodePoint(point) : entity;
  });
}

/** The value of an attribute, by local name. */
export function attribute(attributes: string, name: string): string | undefined {
  for (let equals = attributes.indexOf('='); equals >= 0;) {
    let nameEnd = equals;
    while (attributes.charCodeAt(nameEnd - 1) <= SPACE) nameEnd--;
    let opening = equals + 1;
    while (attributes.charCodeAt(opening) <= SPACE) opening++;
    const closing = attributes.indexOf(attributes.charAt(opening), opening + 1);
    if (closing <= opening) return undefined;
    const before = attributes.charCodeAt(nameEnd - name.length - 1);
    if ((before <= SPACE || before === COLON) && attributes.endsWith(name, nameEnd)) {
      return unescape(attributes.slice(opening + 1, closing));
    }
    equals = attributes.indexOf('=', closing);
  }
  return undefined;
}

/** Each `scan…` function returns the position after what it read, or -1 when the text ends first. */
function scanOpeningTag(xml: string, start: number, handler: XmlHandler): number {
  let nameStart = start + 1;
  let at = nameStart;
  for (let code = xml.charCodeAt(at); code > SPACE && code !== GREATER && code !== SLASH; code = xml.charCodeAt(++at)) {
    if (code === COLON) nameStart = at + 1;
  }
  const nameEnd = at;
  for (let quote = 0; at < xml.length; at++) {
    const code = xml.charCodeAt(at);
    if (quote) quote = code === quote ? 0 : quote;
    else if (code === QUOTE || code === APOSTROPHE) quote = code;
    else if (code === GREATER) {
      const name = xml.slice(nameStart, nameEnd);
      handler.open(name, xml.slice(nameEnd, at));
      if (xml.charCodeAt(at - 1) === SLASH) handler.close(name);
      return at + 1;
    }
  }
  return -1;
}

function scanMarkup(xml: string, start: number, handler: XmlHandler): number {
  const kind = xml.charCodeAt(start + 1);
  if (kind !== SLASH && kind !== BANG && kind !== QUESTION) return scanOpeningTag(xml, start, handler);
  const isData = kind === BANG && xml.startsWith('<![CDATA[', start);
  const ending = isData ? ']]>' : kind === BANG && xml.startsWith('<!--', start) ? '-->' : '>';
  const end = xml.indexOf(ending, start);
  if (end < 0) return -1;
  if (isData) handler.text(xml.slice(start + '<![CDATA['.length, end));
  else if (kind === SLASH) handler.close(localName(xml.slice(start + 2, end)).trimEnd());
  return end + ending.length;
}

/** Returns the unfinished rest. */
function scan(xml: string, handler: XmlHandler): string {
  for (let at = 0; ;) {
    const start = xml.indexOf('<', at);
    if (start < 0) return xml.slice(at);
    if (start > at) handler.text(unescape(xml.slice(at, start)));
    at = scanMarkup(xml, start, handler);
    if (at < 0) return xml.slice(start);
  }
}

/** Reads a part of any size in flat memory. Entities declared in a DTD are never expanded. */
export async function streamXml(
  member: Pick<ZipMember, 'name' | 'open'>,
  handler: XmlHandler,
  onBytes?: (count: number) => void,
): Promise<void> {
  let decoder: Decoder | undefined;
  let pending = '';
  let depth = 0;
  const counting: XmlHandler = {
    open(name, attributes) {
      depth++;
      handler.open(name, attributes);
    },
    text(text) {
      // Outside the root there is only white space, or a byte order mark.
      if (depth > 0) handler.text(text);
    },
    close(name) {
      depth--;
      handler.close(name);
    },
  };
  let unfinished = 0;
  for await (const chunk of (await member.open()) as AsyncIterable<Buffer>) {
    decoder ??= decoderFor(xmlEncoding(chunk));
    pending += decoder.write(chunk);
    // Waiting for the text to double keeps one enormous token from being rescanned at every chunk.
    if (pending.length >= 2 * unfinished) {
      pending = scan(pending, counting);
      unfinished = pending.length;
    }
    onBytes?.(chunk.length);
  }
  if (scan(pending, counting).includes('<') || depth > 0) throw new Error(`the part ${member.name} is cut short`);
}
