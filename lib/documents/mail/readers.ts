import { readFile } from 'node:fs/promises';
import { readParts } from '../archive/read-parts.js';
import type { ContainerContext, Part, ReaderTable, ReadResult } from '../types.js';
import { parseEml } from './eml.js';
import { writeMessage } from './message.js';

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

async function readEml(context: ContainerContext): Promise<ReadResult> {
  const bytes = await readFile(context.path);
  const messages = mailboxMessages(bytes);
  if (messages.length < 2) return writeMessage(await parseEml(bytes), context);
  return readParts(messages, 'Message', context);
}

async function readMsg(context: ContainerContext): Promise<ReadResult> {
  const { parseMsg } = await import('./msg.js');
  return writeMessage(await parseMsg(await readFile(context.path), context), context);
}

export const readers: ReaderTable<ContainerContext> = {
  eml: [{ name: 'postal-mime', native: false, read: readEml }],
  msg: [{ name: 'msgreader', native: false, read: readMsg }],
};
