import { readParts } from '../archive/read-parts.js';
import { extensionOfMimeType } from '../detection/known-types.js';
import { oneLine } from '../html/inline.js';
import { tidyMarkdown } from '../markdown/tidy.js';
import type { ContainerContext, Part, ReadResult } from '../types.js';

/** A message in either of the forms that mail is saved in. */
export interface Message {
  /** By name, in the order to show them. */
  headers: Record<string, string | undefined>;
  /** Markdown. */
  body: string;
  attachments: Part[];
  warnings: string[];
}

/** They prove who sent the message and say nothing. */
const SIGNATURE = /^application\/(?:x-)?(?:pkcs7|pgp)-signature/;

export function mailbox(name = '', address = ''): string {
  return name && address && name !== address ? `${name} <${address}>` : name || address;
}

function named(attachment: Part, index: number): Part {
  const name = attachment.name || `attachment-${index + 1}${extensionOfMimeType(attachment.contentType)}`;
  return { ...attachment, name };
}

export async function writeMessage(message: Message, context: ContainerContext): Promise<ReadResult> {
  const attachments = message.attachments.filter(({ contentType = '' }) => !SIGNATURE.test(contentType)).map(named);
  const headers = Object.entries({ ...message.headers, Attachments: attachments.map(({ name }) => name).join(', ') })
    .filter(([, value]) => value?.trim())
    .map(([name, value]) => `${name}: ${oneLine(value)}`);
  const letter = tidyMarkdown(`${headers.join('\n')}\n\n${message.body}`);
  const doubts = letter.includes('\ufffd') ? ['Some characters are not in the encoding that the message names.'] : [];
  const { text, warnings } = await readParts(attachments, 'Attachment', context);
  return { text: text ? `${letter}\n\n${text}` : letter, warnings: [...message.warnings, ...doubts, ...warnings] };
}
