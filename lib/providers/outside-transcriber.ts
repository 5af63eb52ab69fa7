import { PROVIDER_LIMITS } from '../limits.js';
import type { AudioChunk } from '../media/types.js';
import { callProvider, ProviderFailure } from './call-provider.js';
import { multipart } from './multipart.js';
import { readReply } from './read-reply.js';
import type { Part } from './transcript.js';
import type { Endpoint, RouteStep } from './types.js';

/** Calls endpoints that follow OpenAI's transcription API. */
export class OutsideTranscriber {
  /** Steps whose model has refused to give segments, so that it is not sent every chunk twice. */
  private readonly withoutSegments = new WeakSet<RouteStep>();

  async transcribe(
    step: RouteStep,
    endpoint: Endpoint,
    chunk: AudioChunk,
    request: { language?: string; signal: AbortSignal },
  ): Promise<Part> {
    const { language, signal } = request;
    const { offset, duration } = chunk;
    const file = { path: chunk.path, filename: `chunk-${chunk.index}${chunk.extension}`, contentType: chunk.mimeType };
    const format = this.withoutSegments.has(step) ? 'json' : 'verbose_json';
    const body = await multipart(file, { model: step.model, response_format: format, ...(language && { language }) });
    try {
      const call = { endpoint, body, maxReplyBytes: PROVIDER_LIMITS.transcriptReplyBytes, signal };
      const heard = await callProvider(call, (reply) =>
        readReply(reply, 'transcript', { endpoint, span: { offset, duration } }),
      );
      return { offset, duration, provider: step.provider, ...heard };
    } catch (error) {
      if (format === 'json' || !(error instanceof ProviderFailure && error.detail.refusedResponseFormat)) throw error;
      this.withoutSegments.add(step);
      return this.transcribe(step, endpoint, chunk, request);
    }
  }
}
