import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { Bytes } from '../async/byte-streams.js';
import { Scheduler } from '../async/scheduler.js';
import { ServiceError } from '../errors.js';
import { REQUEST_LIMITS } from '../limits.js';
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

/** Reads a chat request of at most `chatBytes`. One that is large, as with a picture inside, is parsed on a thread of its own. */
export async function readChat(source: Bytes, signal: AbortSignal): Promise<ChatTemplate> {
  // Filled as the bytes arrive, since one copy of them all would be a freeze. Memory that is never written costs nothing.
  let buffer = new Uint8Array(SMALL_BYTES);
  let size = 0;
  for await (const piece of source) {
    if (size + piece.length > buffer.length) {
      const start = buffer;
      buffer = new Uint8Array(REQUEST_LIMITS.chatBytes);
      buffer.set(start);
    }
    buffer.set(piece, size);
    size += piece.length;
  }
  const body = buffer.subarray(0, size);
  return body.length <= SMALL_BYTES ? templateOf(body) : threads.run({ signal }, () => templateInThread(body, signal));
}
