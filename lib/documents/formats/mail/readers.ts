import { readFile } from 'node:fs/promises';
import { decodeText } from '../../text/decode.js';
import { wideCharsetOf } from '../../text/wide-charsets.js';
import type { BlockResult, ContainerContext, Part, Reader, ReaderTable } from '../../types.js';
import { readParts } from '../archive/read-parts.js';
import { parseEml } from './eml.js';
import { withEnvelopesOpened } from './envelopes.js';
import { messageResult, type Mail, type Message } from './message.js';

type Parse = (bytes: Buffer, mail: Mail) => Promise<Message>;

/** The line that opens each message of a mailbox file (RFC 4155), which a header must follow. */
const MAILBOX_SEPARATOR = /^From \S+ +\w{3} \w{3} +\d.*\r?\n(?=[!-9;-~]+:)/m;

function mailboxMessages(bytes: Buffer): Part[] {
  if (bytes.toString('latin1', 0, 5) !== 'From ') return [];
  const messages = bytes.toString('latin1').split(MAILBOX_SEPARATOR).filter(Boolean);
  return messages.map((message, index) => ({
    name: `${index + 1}.eml`,
    size: message.length,
    open: () => Buffer.from(message, 'latin1'),
  }));
}

async function readMessage(bytes: Buffer, parse: Parse, context: ContainerContext): Promise<BlockResult> {
  const mail: Mail = { context, pictures: [] };
  return messageResult(await withEnvelopesOpened(await parse(bytes, mail), mail), mail);
}

async function readEml(context: ContainerContext): Promise<BlockResult> {
  const bytes = await readFile(context.path);
  const messages = mailboxMessages(bytes);
  return messages.length < 2 ? readMessage(bytes, parseEml, context) : readParts(messages, 'Message', context);
}

/** Apple Mail keeps a message between its length and a property list. The length is wrong once line ends change. */
async function parseEmlx(bytes: Buffer, mail: Mail): Promise<Message> {
  const source = (wideCharsetOf(bytes) ? Buffer.from(decodeText(bytes).text) : bytes).toString('latin1');
  const list = source.lastIndexOf('<?xml');
  const end = /^<\?xml[^>]*>\s*(?:<!DOCTYPE[^>]*>\s*)?<plist/.test(source.slice(list)) ? list : source.length;
  const message = await parseEml(Buffer.from(source.slice(0, end).replace(/^\D*\d+\s*/, ''), 'latin1'), mail);
  if (!/^X-Apple-Content-Length:/im.test(source)) return message;
  const warning = 'Apple Mail keeps the attachments of this message in other files, so they are empty here.';
  return { ...message, warnings: [...message.warnings, warning] };
}

const messageReader = (name: string, parse: Parse): Reader<ContainerContext>[] => [
  { name, native: false, read: async (context) => readMessage(await readFile(context.path), parse, context) },
];

export const readers: ReaderTable<ContainerContext> = {
  eml: [{ name: 'postal-mime', native: false, read: readEml }],
  emlx: messageReader('postal-mime', parseEmlx),
  msg: messageReader('msgreader', async (bytes, mail) => (await import('./msg.js')).parseMsg(bytes, mail)),
  tnef: messageReader('tnef', async (bytes, mail) => (await import('./tnef.js')).parseTnef(bytes, mail)),
};
