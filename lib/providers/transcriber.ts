import { ServiceError } from '../errors.js';
import { PROVIDER_LIMITS } from '../limits.js';
import type { AudioChunk, SplitRequest } from '../media/types.js';
import { whyNoBuiltinSpeech } from '../speech/model-files.js';
import type { BuiltinTools } from './builtin-transcriber.js';
import { ChunkProgress } from './chunk-progress.js';
import { parseCondition } from './condition.js';
import { joinParts, secondsOf } from './join-parts.js';
import { OutsideTranscriber } from './outside-transcriber.js';
import type { Router } from './router.js';
import { spokenLanguage } from './spoken-language.js';
import type { Part } from './transcript.js';
import { Transcription, type TranscriptionTools } from './transcription.js';
import { BUILTIN, DEFAULT_ROUTES, type Route, type Transcript } from './types.js';
import { UnfinishedTranscripts } from './unfinished.js';

export interface TranscribeRequest extends Pick<SplitRequest, 'input' | 'workDir' | 'owner' | 'signal'> {
  model?: string;
  language?: string;
  /** `done` equals `total` only in the last call. */
  onProgress?(this: void, done: number, total: number): void;
}

const BUILTIN_ROUTE: Route = {
  name: DEFAULT_ROUTES.transcription,
  kinds: ['transcription'],
  steps: [{ provider: BUILTIN, model: BUILTIN, condition: parseCondition('') }],
};

/** After this much speech with next to no English in it, the rest of a recording is not worth the wait. */
const GIVE_UP_SECONDS = 600;

/** Splits a recording, has each chunk transcribed, and joins the results. */
export class Transcriber {
  private readonly tools: TranscriptionTools;
  private readonly unfinished = new UnfinishedTranscripts();

  constructor(router: Router, tools: BuiltinTools) {
    this.tools = { router, splitter: tools.splitter, pieces: tools.pieces, outside: new OutsideTranscriber() };
  }

  get hasDefaultRoute(): boolean {
    return this.tools.router.find('transcription') !== undefined || !whyNoBuiltinSpeech();
  }

  async transcribe(request: TranscribeRequest): Promise<Transcript> {
    const { input, workDir, owner } = request;
    const route = this.routeFor(request.model);
    const language = spokenLanguage(request.language);
    const failed = new AbortController();
    const signal = request.signal ? AbortSignal.any([request.signal, failed.signal]) : failed.signal;
    const transcription = new Transcription(this.tools, route, { owner, language, signal });
    const progress = new ChunkProgress(route, request.onProgress);
    const sameRequest = JSON.stringify([owner, route.name, language]);
    const earlier = await this.unfinished.take(sameRequest, input);
    const parts: Part[] = [];
    const warnings: string[] = [];

    async function transcribeChunk(chunk: AudioChunk): Promise<void> {
      const known = earlier.find(({ offset, duration }) => offset === chunk.offset && duration === chunk.duration);
      parts.push(known ?? (await transcription.transcribe(chunk, (share) => progress.advance(chunk.index, share))));
      if (secondsOf(parts.flatMap((part) => part.unread ?? [])) > GIVE_UP_SECONDS)
        transcription.mustBeUnderstood(parts);
      progress.advance(chunk.index, 1);
    }

    try {
      await this.tools.splitter.split({
        input,
        workDir,
        owner,
        profile: 'speech',
        chunkSeconds: route.chunkSeconds ?? PROVIDER_LIMITS.transcriptChunkSeconds,
        splitOnSilence: true,
        signal,
        onPlan: (count) => progress.plan(count),
        onWarning: (message) => warnings.push(message),
        onChunk: (chunk) =>
          transcribeChunk(chunk).catch((error: unknown) => {
            // The splitter waits for the other chunks' calls, which are now of no use.
            failed.abort(error);
            throw error;
          }),
      });
      transcription.mustBeUnderstood(parts);
    } catch (error) {
      const paidFor = [...new Set([...earlier, ...parts])].filter((part) => part.provider !== BUILTIN);
      await this.unfinished.keep(sameRequest, input, paidFor);
      throw error;
    }
    progress.finish();
    const transcript = joinParts(parts, language);
    return { ...transcript, warnings: [...warnings, ...transcript.warnings] };
  }

  private routeFor(model: string | undefined): Route {
    const { router } = this.tools;
    const route = router.find('transcription', model);
    if (route) return route;
    const lack = whyNoBuiltinSpeech();
    if (!lack) return BUILTIN_ROUTE;
    const names = router.namesOf('transcription');
    throw new ServiceError(
      'transcription_not_configured',
      `The built-in transcriber cannot run, since ${lack}. Or set PROVIDERS_CONFIG to a routing file with a model ` +
        `named "${DEFAULT_ROUTES.transcription}" (see docs/providers.md)` +
        (names.length > 0 ? `, or pass one of these as model: ${names.join(', ')}` : ''),
    );
  }
}
