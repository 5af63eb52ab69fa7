import { once } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { ResultAssembly, type ResultPart } from '../documents/isolation/result-parts.js';
import { PROVIDER_LIMITS } from '../limits.js';
import { ProviderFailure } from './call-provider.js';
import { interpretReply, type Replies } from './reply-readers.js';

export type ThreadOutcome = { result: unknown } | { failure: string };

/** Reads a provider's JSON. A large one is parsed in a thread, since that would hold up every other request. */
export async function readReply<Kind extends keyof Replies>(
  reply: AsyncIterable<Buffer>,
  kind: Kind,
  about: Replies[Kind]['about'],
): Promise<Replies[Kind]['result']> {
  const pieces: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  for await (const bytes of reply) {
    // A copy, because only memory that nothing else shares can be handed to a thread.
    pieces.push(new Uint8Array(bytes));
    size += bytes.length;
  }
  if (size <= PROVIDER_LIMITS.smallReplyBytes) return interpretReply(pieces, kind, about);

  const { port1: parts, port2: port } = new MessageChannel();
  try {
    const thread = new Worker(new URL('./reply-thread.js', import.meta.url), {
      workerData: { pieces, kind, about, port },
      transferList: [port, ...pieces.map((piece) => piece.buffer)],
      execArgv: [],
    });
    await once(thread, 'exit');
    const outcome = await assemble(parts);
    if ('failure' in outcome) throw new ProviderFailure(outcome.failure);
    return outcome.result as Replies[Kind]['result'];
  } finally {
    parts.close();
  }
}

/** Takes one part in each turn. A listener would be handed all of them in the same one. */
async function assemble(parts: MessagePort): Promise<ThreadOutcome> {
  const assembly = new ResultAssembly();
  for (let next = receiveMessageOnPort(parts); next; next = receiveMessageOnPort(parts)) {
    assembly.add(next.message as ResultPart);
    await nextTurn();
  }
  return assembly.result as ThreadOutcome;
}
