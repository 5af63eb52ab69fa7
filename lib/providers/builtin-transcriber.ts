import type { Turn } from '../async/scheduler.js';
import type { PieceRunner } from '../documents/isolation/worker-pool.js';
import { hasCode } from '../errors.js';
import type { MediaSplitter } from '../media/splitter.js';
import type { AudioChunk } from '../media/types.js';
import { whyNoBuiltinSpeech } from '../speech/model-files.js';
import { Recogniser, type Speech } from '../speech/recognise.js';
import { SAMPLE_RATE } from '../speech/samples.js';
import { ProviderFailure } from './call-provider.js';
import { inRecording, type Part } from './transcript.js';
import { BUILTIN, type Segment } from './types.js';

export interface BuiltinTools {
  splitter: MediaSplitter;
  pieces: PieceRunner;
}

/** The service's own transcriber, as a provider for the chunks of one recording. */
export class BuiltinTranscriber {
  private readonly recogniser: Recogniser;

  constructor(
    private readonly tools: BuiltinTools,
    private readonly request: Turn & { language?: string },
  ) {
    this.recogniser = new Recogniser(tools.pieces, { owner: request.owner, signal: request.signal });
  }

  async transcribe(chunk: AudioChunk, onProgress: (fraction: number) => void): Promise<Part> {
    const { language = 'en', signal } = this.request;
    if (language !== 'en') throw new ProviderFailure('knows only English', { declined: true, refusedLanguage: true });
    const lack = whyNoBuiltinSpeech();
    if (lack) throw new ProviderFailure(`cannot run, since ${lack}`);
    const samples = await this.tools.splitter.monoSamples(chunk.path, SAMPLE_RATE, signal);
    const speech = await this.recogniser.recognise(samples, onProgress).catch(giveWay);

    const having = (...verdicts: Speech['verdict'][]): Segment[] =>
      speech
        .filter(({ verdict }) => verdicts.includes(verdict))
        .map(({ start, end, text }) => ({ start: inRecording(chunk, start), end: inRecording(chunk, end), text }));
    return {
      offset: chunk.offset,
      duration: chunk.duration,
      provider: BUILTIN,
      language: 'en',
      segments: having('clear', 'unsure'),
      unsure: having('unsure'),
      unread: having('unread'),
    };
  }
}

/** A worker that has failed is a provider that has failed, so the next one gets the chunk. */
function giveWay(error: unknown): never {
  if (hasCode(error, 'transcription_not_configured')) throw new ProviderFailure(`cannot run, since ${error.message}`);
  if (hasCode(error, 'conversion_crashed', 'conversion_timeout', 'limit_exceeded')) {
    throw new ProviderFailure(`failed in its worker (${error.code})`);
  }
  throw error;
}
