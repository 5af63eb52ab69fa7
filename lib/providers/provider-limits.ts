const MIB = 1024 * 1024;
const SECOND = 1000;
const MINUTE = 60 * SECOND;

export const PROVIDER_LIMITS = {
  /** One call, upload included, unless its endpoint sets `timeoutSeconds`. */
  callMs: 3 * MINUTE,
  /** A request waits for this before any provider is tried. */
  quotaCallMs: 10 * SECOND,
  quotaCacheMs: 5 * MINUTE,
  /** How far back `error_count` looks. */
  errorWindowMs: 60 * MINUTE,
  /** Some models cap the length of their reply, and one that gives no segments gets only one timestamp a chunk. */
  transcriptChunkSeconds: 300,
  /** A quota, or the body of a refusal. */
  smallReplyBytes: 1 * MIB,
  /** A chunk's segments with their tokens take well under a megabyte. */
  transcriptReplyBytes: 16 * MIB,
  /** Held in memory as bytes, as JSON and as text. */
  markdownReplyBytes: 64 * MIB,
  /** Streamed to the temporary disk. */
  pdfReplyBytes: 300 * MIB,
} as const;
