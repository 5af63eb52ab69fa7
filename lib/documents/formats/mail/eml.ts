import { isUtf8 } from 'node:buffer';
import PostalMime from 'postal-mime';
import { markupCharset } from '../../text/decode-markup.js';
import { decodeText } from '../../text/decode.js';
import { wideCharsetOf } from '../../text/wide-charsets.js';
import { encryptedWarning, htmlBody, joinBodies, NO_BODY, plainBody, richerBody, type Body } from './body.js';
import { headersOf, headerText } from './headers.js';
import { attachmentOf, type Attachment, type Mail, type Message } from './message.js';

interface ParsedHeader {
  parsed: { value: string; params: Record<string, string | undefined> };
}

/**
 * A part in postal-mime's own tree. Its public result has each text already decoded by its label, which may be
 * wrong, and all the forms of a body merged.
 */
interface MimeNode {
  childNodes: MimeNode[];
  contentType: ParsedHeader & { multipart: string | false };
  contentDisposition: ParsedHeader;
  contentId?: string;
  headers: { key: string; value: string }[];
  content: ArrayBuffer | null;
  decodeFlowedText(text: string, deletesSpace: boolean): string;
}

/** What a saved web page needs to be drawn. */
const PAGE_RESOURCE = /^(?:text\/css|font\/|application\/(?:x-)?font|(?:text|application)\/(?:x-)?javascript)/;

/** Undoes what an editor may have done in saving the message again, and makes headers in a raw code page UTF-8. */
function normalised(saved: Buffer): Buffer {
  const bytes = wideCharsetOf(saved) ? Buffer.from(decodeText(saved).text) : saved;
  let source = bytes.toString('latin1').replace(/^(?:\xef\xbb\xbf)?\s*/, '');
  if (!source.includes('\n')) source = source.replaceAll('\r', '\n');
  const end = source.search(/\n\r?\n|$/);
  const head = Buffer.from(source.slice(0, end), 'latin1');
  const label = isUtf8(head) ? undefined : (/charset\s*=[\s"']*([\w-]+)/i.exec(source)?.[1] ?? '');
  const headers = label === undefined ? head : Buffer.from(decodeText(head, label, { doubtsLabel: true }).text);
  return Buffer.concat([headers, Buffer.from(source.slice(end), 'latin1')]);
}

function textBody(node: MimeNode, bytes: Buffer, mail: Mail): Body {
  const { value, params } = node.contentType.parsed;
  const label = params.charset ?? (value === 'text/html' ? markupCharset(bytes) : undefined);
  const { text, warnings } = decodeText(bytes, label, { doubtsLabel: true, unixLines: true });
  if (value === 'text/html') return htmlBody(text, mail, warnings);
  const isFlowed = params.format?.toLowerCase() === 'flowed';
  return plainBody(isFlowed ? node.decodeFlowedText(text, params.delsp?.toLowerCase() === 'yes') : text, warnings);
}

function toAttachment(node: MimeNode, bytes: Buffer): Attachment {
  const name = node.contentDisposition.parsed.params.filename ?? node.contentType.parsed.params.name ?? '';
  const location = node.headers.filter(({ key }) => key === 'content-location').map(({ value }) => value);
  const addresses = [`cid:${node.contentId?.replace(/^<|>$/g, '')}`, ...location];
  const { value, params } = node.contentType.parsed;
  const contentType = params.charset ? `${value}; charset=${params.charset}` : value;
  return attachmentOf(bytes, { name: headerText(name), contentType, addresses });
}

/** The text of a part. Whatever in it is not text goes to `attachments`. */
function bodyOf(node: MimeNode, attachments: Attachment[], mail: Mail): Body {
  const { multipart, parsed } = node.contentType;
  if (multipart === 'encrypted') return { body: [], warnings: [encryptedWarning('PGP')] };
  const bytes = Buffer.from(node.content ?? new ArrayBuffer(0));
  if (multipart) {
    // With a wrong boundary no part is found, and the whole text stands before the first.
    if (node.childNodes.length === 0) return textBody(node, bytes, mail);
    const bodies = node.childNodes.map((child) => bodyOf(child, attachments, mail));
    if (multipart !== 'alternative') return joinBodies(bodies);
    const isPlain = (index: number): number =>
      Number(node.childNodes[index]!.contentType.parsed.value === 'text/plain');
    const plainFirst = [...bodies.keys()].sort((a, b) => isPlain(b) - isPlain(a)).map((index) => bodies[index]!);
    return plainFirst.reduce((plainer, richer) => richerBody(richer, plainer));
  }
  const isAttached = node.contentDisposition.parsed.value === 'attachment';
  if (!isAttached && /^text\/(?:plain|html)$/.test(parsed.value)) return textBody(node, bytes, mail);
  if (node.content && (isAttached || !PAGE_RESOURCE.test(parsed.value))) attachments.push(toAttachment(node, bytes));
  return NO_BODY;
}

export async function parseEml(bytes: Buffer, mail: Mail): Promise<Message> {
  const parser = new PostalMime({ forceRfc822Attachments: true });
  const { headers } = await parser.parse(normalised(bytes));
  const attachments: Attachment[] = [];
  const body = bodyOf((parser as unknown as { root: MimeNode }).root, attachments, mail);
  return { headers: headersOf(headers), ...body, attachments };
}
