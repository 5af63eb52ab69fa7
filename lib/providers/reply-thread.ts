// Parses one large reply for read-reply.ts, and ends.
import { type MessagePort, workerData } from 'node:worker_threads';
import { partsOf } from '../documents/isolation/result-parts.js';
import { ProviderFailure } from './call-provider.js';
import type { ThreadOutcome } from './read-reply.js';
import { interpretReply, type Replies } from './reply-readers.js';

const { pieces, kind, about, port } = workerData as {
  port: MessagePort;
  pieces: Uint8Array[];
  kind: keyof Replies;
  about: Replies[keyof Replies]['about'];
};

function outcome(): ThreadOutcome {
  try {
    return { result: interpretReply(pieces, kind, about) };
  } catch (error) {
    if (error instanceof ProviderFailure) return { failure: error.message };
    throw error;
  }
}

for (const part of partsOf(outcome())) port.postMessage(part);
