import type { BuiltinTools } from './builtin-transcriber.js';
import type { HealthSettings } from './provider-health.js';
import { Router } from './router.js';
import { type MarkdownRequest, toMarkdown } from './to-markdown.js';
import { type PdfRequest, toPdf } from './to-pdf.js';
import { Transcriber, type TranscribeRequest } from './transcriber.js';
import type { ProvidedText, RoutingConfig, Transcript } from './types.js';

export interface Providers {
  transcribe(request: TranscribeRequest): Promise<Transcript>;
  /** Whether `model` is the name of a route for recordings. */
  namesTranscriptionRoute(model: string): boolean;
  /** Whether a recording that names no model has a transcriber. Loads nothing and calls no provider. */
  readonly transcribes: boolean;
  /** With no `convert` route, this is just the request's `builtin`. */
  toMarkdown(request: MarkdownRequest): Promise<ProvidedText>;
  /** False when no `pdf` route is configured. When it throws, nothing is left at `outputPath`. */
  toPdf(request: PdfRequest): Promise<boolean>;
  readonly convertsToPdf: boolean;
}

export function createProviders(settings: HealthSettings & BuiltinTools & { config: RoutingConfig }): Providers {
  const router = new Router(settings);
  const transcriber = new Transcriber(router, settings);
  return {
    transcribe: (request) => transcriber.transcribe(request),
    namesTranscriptionRoute: (model) => router.namesOf('transcription').includes(model),
    get transcribes() {
      return transcriber.hasDefaultRoute;
    },
    toMarkdown: (request) => toMarkdown(router, request),
    toPdf: (request) => toPdf(router, request),
    convertsToPdf: router.find('pdf') !== undefined,
  };
}
