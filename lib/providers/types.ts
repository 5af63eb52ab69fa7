import type { Condition } from './condition.js';

export type ProviderKind = 'transcription' | 'markdown' | 'pdf';

export interface Endpoint {
  kind: ProviderKind;
  url: string;
  /** GET, for Markdown only, appends the file's link to `url`. */
  method: 'GET' | 'POST';
  headers: Record<string, string>;
  quotaUrl?: string;
  timeoutMs: number;
  /** Across all instances that share the state. */
  requestsPerMinute?: number;
}

export interface RouteStep {
  provider: string;
  /** Absent for `builtin`. */
  endpoint?: Endpoint;
  model: string;
  condition: Condition;
}

export interface Route {
  name: string;
  /** One, except that a route of `builtin` alone can take both documents and recordings. */
  kinds: ProviderKind[];
  steps: RouteStep[];
  chunkSeconds?: number;
}

export interface RoutingConfig {
  routes: ReadonlyMap<string, Route>;
}

/** What all instances of the service know about the providers. Routing goes on, with a warning, if a call throws. */
export interface ProviderState {
  getValue(key: string): Promise<string | undefined>;
  setValue(key: string, value: string, ttlMs: number): Promise<void>;
  deleteValue(key: string): Promise<void>;
  /** Events at the same instant all count. One may be forgotten `keepMs` after it happened. */
  recordEvent(key: string, atMs: number, keepMs: number): Promise<void>;
  countEvents(key: string, sinceMs: number): Promise<number>;
}

export interface ProvidedText {
  text: string;
  /** The provider or providers that produced the text. */
  reader: string;
  warnings: string[];
}

/** A stretch of speech. Times are seconds from the start of the recording. */
export interface Segment {
  start: number;
  end: number;
  text: string;
}

export interface Transcript extends ProvidedText {
  /** In order and never overlapping. `text` is the same words, each segment led by its time. */
  segments: Segment[];
  /** Of the recording, in seconds. */
  duration: number;
  /** A code such as `en`: the language that was heard, else the one asked for. Absent when neither is known. */
  language?: string;
}

/** Our own readers or transcriber, as a step of a route. */
export const BUILTIN = 'builtin';

/** The route that each kind of work takes when the caller names no model. */
export const DEFAULT_ROUTES: Record<ProviderKind, string> = {
  transcription: 'transcribe',
  markdown: 'convert',
  pdf: 'pdf',
};

/** Marks our calls to providers, so that one which leads back to this service is not passed on for ever. */
export const PROVIDER_USER_AGENT = 'cortex-file-handler';
