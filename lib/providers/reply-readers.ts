import { jsonObjectIn, ProviderFailure } from './call-provider.js';
import { secretRemover } from './secrets.js';
import { heardLanguage } from './spoken-language.js';
import { type Part, segmentsOf, type TimeSpan } from './transcript.js';
import type { Endpoint } from './types.js';

/** For each kind of reply: what its reader must be told, and what it gives. Both can cross to a thread. */
export interface Replies {
  markdown: { about: { endpoint: Endpoint }; result: string };
  transcript: { about: { endpoint: Endpoint; span: TimeSpan }; result: Pick<Part, 'segments' | 'language'> };
}

type Readers = {
  [Kind in keyof Replies]: (reply: Record<string, unknown>, about: Replies[Kind]['about']) => Replies[Kind]['result'];
};

const READERS: Readers = {
  markdown(reply, { endpoint }) {
    const text = reply.markdown ?? reply.text;
    if (typeof text !== 'string') throw new ProviderFailure('answered with neither "text" nor "markdown"');
    return text.trim() ? secretRemover(endpoint)(text) : '';
  },
  transcript(reply, { endpoint, span }) {
    const withoutSecrets = secretRemover(endpoint);
    const segments = segmentsOf(reply, span).map((segment) => ({ ...segment, text: withoutSecrets(segment.text) }));
    return { segments, language: heardLanguage(reply.language) };
  },
};

export function interpretReply<Kind extends keyof Replies>(
  pieces: Uint8Array[],
  kind: Kind,
  about: Replies[Kind]['about'],
): Replies[Kind]['result'] {
  return READERS[kind](jsonObjectIn(new TextDecoder().decode(Buffer.concat(pieces))), about);
}
