import type { ServiceError } from '../errors.js';
import type { ErrorStyle } from '../http/replies.js';
import type { RequestBody } from '../http/request-body.js';
import type { Context } from '../operations/context.js';

export type Method = 'GET' | 'HEAD' | 'POST' | 'PUT' | 'DELETE';

/** How long the host lets one call run, and what to say when that is up. */
export interface CallLimit {
  ms: number;
  error(): ServiceError;
}

/** One request, as a handler sees it under either host. */
export interface Call {
  ctx: Context;
  request: Request;
  url: URL;
  body: RequestBody;
  /** The values of the route's `{placeholders}`. */
  path: Record<string, string>;
  limit: CallLimit;
  /** Aborts when the server begins to stop, for a reply that would otherwise stay open. */
  stopping: AbortSignal;
}

/** A row of the route table, which both hosts read. */
export interface HttpFunction {
  name: string;
  /** Without a leading slash. `{name}` takes one segment and `{*name}` all that remain. */
  route: string;
  methods: Method[];
  authLevel: 'function' | 'anonymous';
  errorStyle?: ErrorStyle;
  handler(this: void, call: Call): Promise<Response>;
}
