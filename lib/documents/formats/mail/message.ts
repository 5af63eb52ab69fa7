import { extensionOfMimeType } from '../../detection/hints.js';
import { oneLine, paragraph, plainText, inlinesOf, type Block, type Picture } from '../../model/index.js';
import type { BlockResult, ContainerContext, Part } from '../../types.js';
import { readParts } from '../archive/read-parts.js';

export interface Attachment extends Part {
  /** What an HTML body calls it: its content id after `cid:`, or the address that a saved page took it from. */
  addresses?: string[];
  open(): Uint8Array;
}

/** A message in any of the forms that mail is saved in. */
export interface Message {
  /** By name, in the order to show them. */
  headers: Record<string, string | undefined>;
  body: Block[];
  attachments: Attachment[];
  warnings: string[];
}

/** What the reading of one message shares, with the messages that are wrapped inside it. */
export interface Mail {
  context: ContainerContext;
  /** The pictures of its HTML that wait for the bytes of an attachment. */
  pictures: { address: string; picture: Picture }[];
}

/** They prove who sent the message and say nothing. */
const SIGNATURE = /^application\/(?:x-)?(?:pkcs7|pgp)-signature/;

export function mailbox(name = '', address = ''): string {
  return name && address && name !== address ? `${name} <${address}>` : name || address;
}

export function attachmentOf(bytes: Uint8Array, more: Omit<Attachment, 'size' | 'open'>): Attachment {
  return { ...more, size: bytes.length, open: () => bytes };
}

function named(attachment: Attachment, index: number): Attachment {
  const name = attachment.name || `attachment-${index + 1}${extensionOfMimeType(attachment.contentType)}`;
  return { ...attachment, name };
}

function fillPictures({ pictures }: Mail, attachments: Attachment[]): void {
  const byAddress = new Map(attachments.flatMap((one) => (one.addresses ?? []).map((address) => [address, one])));
  for (const { address, picture } of pictures) {
    const attachment = byAddress.get(address);
    if (attachment?.size) picture.bytes = attachment.open();
  }
}

function isoDate(date = ''): string | undefined {
  const time = Date.parse(date);
  return Number.isNaN(time) ? undefined : new Date(time).toISOString();
}

/** The headers, the body, and a section for each attachment. */
export async function messageResult(message: Message, mail: Mail): Promise<BlockResult> {
  fillPictures(mail, message.attachments);
  const attachments = message.attachments.filter(({ contentType = '' }) => !SIGNATURE.test(contentType)).map(named);
  const headers = Object.entries({ ...message.headers, Attachments: attachments.map(({ name }) => name).join(', ') })
    .filter(([, value]) => value?.trim())
    .map(([name, value]) => `${name}: ${oneLine(value)}`);
  const letter = [...paragraph(headers.join('\n')), ...message.body];
  const isGarbled = [...inlinesOf(letter)].some((inline) => plainText(inline).includes('\ufffd'));
  const doubts = isGarbled ? ['Some characters are not in the encoding that the message names.'] : [];
  const { blocks, warnings } = await readParts(attachments, 'Attachment', mail.context);
  const { Subject: title, From: author, Date: date } = message.headers;
  return {
    blocks: [...letter, ...blocks],
    warnings: [...message.warnings, ...doubts, ...warnings],
    metadata: { title, author, created: isoDate(date) },
  };
}
