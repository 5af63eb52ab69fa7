import type { z } from 'zod';
import type { Method } from '../hosts/http-function.js';
import type { ReplyHeader } from './headers.js';

export interface Reply {
  /** 200 unless given. */
  status?: number;
  description: string;
  /** The JSON body is one of these. */
  json?: z.ZodType[];
  /** Server-sent events, each of whose data is one of these. */
  events?: z.ZodType[];
  /** The media type of any other body. */
  mediaType?: string;
  headers?: ReplyHeader[];
}

/** One thing that a caller can ask for. A route may offer several, and tells them apart by their parameters. */
export interface Action {
  summary: string;
  description?: string;
  /** From the schemas that the handler parses. */
  parameters?: z.ZodRawShape;
  /** Optional parameters of which at least one must be given. */
  needsOneOf?: string[];
  /** Parameters that stay in the query although there is a body. */
  query?: z.ZodRawShape;
  /** A body that is more than parameters: a form with one file, one with several, or bare bytes. */
  body?: 'file' | 'files' | 'bytes';
  /** Request headers, with what each does. */
  headers?: Record<string, string>;
  replies: Reply[];
  /** Error statuses, apart from those that any route may give. */
  errors?: number[];
}

/** All that the document needs to know of a row of the route table, beyond the row itself. */
export interface RouteDescription {
  tag: string;
  /** For a method that offers several actions. */
  summary?: string;
  /** The route's placeholders. */
  path?: z.ZodRawShape;
  methods: Partial<Record<Method, Action[]>>;
}
