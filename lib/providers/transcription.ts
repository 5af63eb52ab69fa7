import { hasCode, ServiceError } from '../errors.js';
import type { AudioChunk } from '../media/types.js';
import { type BuiltinTools, BuiltinTranscriber } from './builtin-transcriber.js';
import { ProviderFailure } from './call-provider.js';
import { isNotEnglish, secondsOf, USE_A_PROVIDER } from './join-parts.js';
import type { OutsideTranscriber } from './outside-transcriber.js';
import type { Router } from './router.js';
import { formatSpan, type Part } from './transcript.js';
import type { Route, RouteStep } from './types.js';

export interface TranscriptionTools extends BuiltinTools {
  router: Router;
  outside: OutsideTranscriber;
}

/** Less speech than this left out of a chunk is a mumble, and not worth another provider's price. */
const NEGLIGIBLE_SECONDS = 3;

/** Takes the chunks of one recording through its route. */
export class Transcription {
  private readonly builtin: BuiltinTranscriber;
  /** Why nobody else took a chunk that the built-in transcriber could not read. */
  private outsideFailure?: ServiceError;

  constructor(
    private readonly tools: TranscriptionTools,
    private readonly route: Route,
    private readonly request: { owner?: string; language?: string; signal: AbortSignal },
  ) {
    this.builtin = new BuiltinTranscriber(tools, request);
  }

  async transcribe(chunk: AudioChunk, onProgress: (fraction: number) => void): Promise<Part> {
    const { route, request } = this;
    let incomplete: Part | undefined;
    let languageRefusals = 0;
    const attempt = async (step: RouteStep): Promise<Part> => {
      if (step.endpoint) return this.tools.outside.transcribe(step, step.endpoint, chunk, request);
      const part = await this.builtin.transcribe(chunk, onProgress);
      if (secondsOf(part.unread) < NEGLIGIBLE_SECONDS && !isNotEnglish([part])) return part;
      incomplete = part;
      throw new ProviderFailure('heard speech that is not English, or is too unclear', { declined: true });
    };
    const countRefusal = (error: unknown): never => {
      if (error instanceof ProviderFailure && error.detail.refusedLanguage) languageRefusals++;
      throw error;
    };
    try {
      return await this.tools.router.run(route, {
        ...request,
        task: `transcribe the recording ${formatSpan(chunk)}`,
        attempt: (step) => attempt(step).catch(countRefusal),
      });
    } catch (error) {
      if (!hasCode(error, 'providers_failed')) throw error;
      if (request.language && languageRefusals === route.steps.length) throw this.refusalOfLanguage(error);
      if (!incomplete) throw error;
      if (this.hasOutsideProviders) this.outsideFailure ??= error;
      return incomplete;
    }
  }

  /** Throws if the recording, as far as these parts go, is in a language that nobody has read. */
  mustBeUnderstood(parts: Part[]): void {
    if (!isNotEnglish(parts)) return;
    const problem =
      'The speech is not English, or is too unclear for the built-in transcriber, which knows only English';
    throw this.outsideFailure ?? new ServiceError('unsupported_language', `${problem}: ${USE_A_PROVIDER}`);
  }

  private get hasOutsideProviders(): boolean {
    return this.route.steps.some((step) => step.endpoint);
  }

  private refusalOfLanguage(failure: ServiceError): ServiceError {
    const { language } = this.request;
    return new ServiceError(
      'unsupported_language',
      this.hasOutsideProviders
        ? `No transcriber takes the language "${language}". ${failure.message}`
        : `The built-in transcriber knows only English. For the language "${language}", ${USE_A_PROVIDER}`,
    );
  }
}
