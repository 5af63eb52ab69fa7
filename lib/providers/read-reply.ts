import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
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

  const thread = new Worker(new URL('./reply-thread.js', import.meta.url), {
    workerData: { pieces, kind, about },
    transferList: pieces.map((piece) => piece.buffer),
    execArgv: [],
  });
  const [outcome] = (await once(thread, 'message')) as [ThreadOutcome];
  if ('failure' in outcome) throw new ProviderFailure(outcome.failure);
  return outcome.result as Replies[Kind]['result'];
}
