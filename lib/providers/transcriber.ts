import { ServiceError } from '../errors.js';
import type { MediaSplitter } from '../media/splitter.js';
import type { AudioChunk, SplitRequest } from '../media/types.js';
import { PROVIDER_LIMITS } from '../limits.js';
import { callForJson, ProviderFailure } from './call-provider.js';
import { multipart } from './multipart.js';
import type { Router } from './router.js';
import { withoutSecrets } from './secrets.js';
import { heardLanguage, spokenLanguage } from './spoken-language.js';
import { formatSpan, formatTranscript, segmentsOf, type TimeSpan } from './transcript.js';
import { DEFAULT_ROUTES, type Route, type RouteStep, type Segment, type Transcript } from './types.js';

export interface TranscribeRequest extends Pick<SplitRequest, 'input' | 'workDir' | 'owner' | 'signal'> {
  model?: string;
  language?: string;
  /** Counts chunks. `done` equals `total` only in the last call. */
  onProgress?(done: number, total: number): void;
}

interface Part extends TimeSpan {
  provider: string;
  segments: Segment[];
  language?: string;
}

export class Transcriber {
  /** Steps whose model has refused to give segments, so that it is not sent every chunk twice. */
  private readonly withoutSegments = new WeakSet<RouteStep>();

  constructor(
    private readonly router: Router,
    private readonly splitter: MediaSplitter,
  ) {}

  async transcribe(request: TranscribeRequest): Promise<Transcript> {
    const route = this.routeFor(request.model);
    const language = spokenLanguage(request.language);
    const failed = new AbortController();
    const signal = request.signal ? AbortSignal.any([request.signal, failed.signal]) : failed.signal;
    const parts: Part[] = [];
    const warnings: string[] = [];
    let planned = 0;

    await this.splitter.split({
      input: request.input,
      workDir: request.workDir,
      owner: request.owner,
      profile: 'speech',
      chunkSeconds: route.chunkSeconds ?? PROVIDER_LIMITS.transcriptChunkSeconds,
      splitOnSilence: true,
      signal,
      onPlan: (count) => (planned = count),
      onWarning: (message) => warnings.push(message),
      onChunk: async (chunk) => {
        try {
          parts.push(await this.transcribeChunk(route, chunk, language, signal));
        } catch (error) {
          // The splitter waits for the other chunks' calls, which are now of no use.
          failed.abort(error);
          throw error;
        }
        // Cuts at pauses can add chunks to the plan, so only the end of the split tells that this was the last.
        if (parts.length < planned) request.onProgress?.(parts.length, planned);
      },
    });
    request.onProgress?.(parts.length, parts.length);

    parts.sort((a, b) => a.offset - b.offset);
    const silent = parts.filter((part) => part.segments.length === 0);
    const segments = parts.flatMap((part) => part.segments);
    const last = parts.at(-1)!;
    return {
      text: formatTranscript(segments),
      segments,
      duration: Math.round((last.offset + last.duration) * 1000) / 1000,
      language: parts.find((part) => part.language && part.segments.length > 0)?.language ?? language,
      reader: [...new Set(parts.map((part) => part.provider))].join('+'),
      warnings: [...warnings, ...silent.map((part) => `No speech was recognised ${formatSpan(part)}.`)],
    };
  }

  private routeFor(model: string | undefined): Route {
    const names = this.router.namesOf('transcription');
    const route = names.length > 0 ? this.router.find('transcription', model) : undefined;
    if (route) return route;
    throw new ServiceError(
      'transcription_not_configured',
      'Audio and video need a transcription provider: set PROVIDERS_CONFIG to a routing file with a model named ' +
        `"${DEFAULT_ROUTES.transcription}" (see docs/providers.md)` +
        (names.length > 0 ? `, or pass one of these as model: ${names.join(', ')}` : ''),
    );
  }

  private transcribeChunk(
    route: Route,
    chunk: AudioChunk,
    language: string | undefined,
    signal: AbortSignal,
  ): Promise<Part> {
    const file = { path: chunk.path, filename: `chunk-${chunk.index}.mp3`, contentType: 'audio/mpeg' };
    const attempt = async (step: RouteStep): Promise<Part> => {
      const endpoint = step.endpoint!;
      const format = this.withoutSegments.has(step) ? 'json' : 'verbose_json';
      const body = await multipart(file, { model: step.model, response_format: format, ...(language && { language }) });
      try {
        const reply = await callForJson({
          endpoint,
          body,
          maxReplyBytes: PROVIDER_LIMITS.transcriptReplyBytes,
          signal,
        });
        const segments = segmentsOf(reply, chunk).map((segment) => ({
          ...segment,
          text: withoutSecrets(segment.text, endpoint),
        }));
        return {
          offset: chunk.offset,
          duration: chunk.duration,
          provider: step.provider,
          segments,
          language: heardLanguage(reply.language),
        };
      } catch (error) {
        if (format === 'json' || !(error instanceof ProviderFailure && error.detail.refusedResponseFormat)) throw error;
        this.withoutSegments.add(step);
        return attempt(step);
      }
    };
    return this.router.run(route, { task: `transcribe the recording ${formatSpan(chunk)}`, signal, attempt });
  }
}
