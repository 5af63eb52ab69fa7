import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { Bytes } from '../async/byte-streams.js';
import { Scheduler } from '../async/scheduler.js';
import { ServiceError } from '../errors.js';
import { templateOf, type ChatTemplate } from './chat-template.js';

/** Up to this size a request is parsed in a few milliseconds, which is less than a thread takes to start. */
const SMALL_BYTES = 2 ** 18;
/** Each holds its request several times over. */
const threads = new Scheduler({ places: 2 });

type Answer = { template: ChatTemplate } | { refusal: Pick<ServiceError, 'code' | 'message'> };

async function templateInThread(body: Uint8Array<ArrayBuffer>, signal: AbortSignal): Promise<ChatTemplate> {
  const thread = new Worker(new URL('./chat-thread.js', import.meta.url), {
    workerData: body,
    transferList: [body.buffer],
  });
  try {
    const [answer] = (await once(thread, 'message', { signal })) as [Answer];
    if ('refusal' in answer) throw new ServiceError(answer.refusal.code, answer.refusal.message);
    return answer.template;
  } catch (error) {
    throw signal.aborted ? signal.reason : error;
  } finally {
    await thread.terminate();
  }
}

/** Reads a chat request. One that is large, as with a picture inside, is parsed on a thread of its own. */
export async function readChat(source: Bytes, signal: AbortSignal): Promise<ChatTemplate> {
  const pieces: Uint8Array[] = [];
  for await (const piece of source) pieces.push(piece);
  // Not `Buffer.concat`, whose memory may be shared with other buffers and so cannot be handed over.
  const body = new Uint8Array(pieces.reduce((size, piece) => size + piece.length, 0));
  pieces.splice(0).reduce((at, piece) => (body.set(piece, at), at + piece.length), 0);
  return body.length <= SMALL_BYTES ? templateOf(body) : threads.run({ signal }, () => templateInThread(body, signal));
}
