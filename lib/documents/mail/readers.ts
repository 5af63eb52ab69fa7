import type { ContainerContext, Reader, ReaderTable } from '../types.js';
import { parseEml } from './eml.js';
import { writeMessage, type Message } from './message.js';

function mailReader(name: string, parse: (context: ContainerContext) => Promise<Message>): Reader<ContainerContext> {
  return { name, native: false, read: async (context) => writeMessage(await parse(context), context) };
}

export const readers: ReaderTable<ContainerContext> = {
  eml: [mailReader('postal-mime', parseEml)],
  msg: [mailReader('msgreader', async (context) => (await import('./msg.js')).parseMsg(context))],
};
