import { MIB, MINUTE, SECOND } from './units.js';

export const MEDIA_LIMITS = {
  /** 8 MB at 128 kbps: well inside the 25 MB and 1,500 s that transcribers accept. */
  defaultChunkSeconds: 500,
  minChunkSeconds: 1,
  /** With a joined tail, still under a transcriber's 25 MB and 1,500 s. */
  maxChunkSeconds: 1400,
  /** Of sound. With its container and a joined tail, a chunk is still under a transcriber's 25 MB. */
  chunkBytes: 23_000_000,
  /** Transcribers reject slivers, so a shorter tail joins the chunk before it. */
  minTailSeconds: 1,
  /** Each chunk is a stored blob and two signed links in one reply. */
  chunks: 2000,
  /** Across all requests, and never more than there are cores. */
  encoders: 3,
  /** Encoders stop when this much of one split's sound is waiting in memory: 1,000 s at 128 kbps. */
  encodedAheadBytes: 16_000_000,
  /** Each holds a decoder and some tens of megabytes. Twice the encoders, since many wait for a store or a provider. */
  runningSplits: 6,
  /** Leaves places for others while one context's recordings wait for a slow provider. */
  runningSplitsPerContext: 2,
  /** One context's splits, waiting or running; past this it is told to retry. */
  queuedSplitsPerContext: 50,
  /** The same for the whole instance, with room for others beside a context that has used its share. */
  queuedSplits: 100,
  /** An ffmpeg run that makes no progress for this long is stopped. */
  stallMs: 1 * MINUTE,
  /** Just under the 30 minutes after which Azure restarts the process. */
  splitMs: 25 * MINUTE,
} as const;

export const PROVIDER_LIMITS = {
  /** One call, upload included, unless its endpoint sets `timeoutSeconds`. */
  callMs: 3 * MINUTE,
  /** A request waits for this before any provider is tried. */
  quotaCallMs: 10 * SECOND,
  quotaCacheMs: 5 * MINUTE,
  /** How far back `error_count` looks. */
  errorWindowMs: 60 * MINUTE,
  /** So that `Retry-After: 0` does not become a loop of calls. */
  shortestRestMs: 200,
  /** For a turn under an endpoint's `requestsPerMinute`. Cortex waits no longer for a recording. */
  turnMs: 10 * MINUTE,
  /** How long the paid-for chunks of a transcription that failed are remembered, for the caller's next try. */
  unfinishedMs: 15 * MINUTE,
  /** Of all such chunks on an instance: about 200 hours of speech. */
  unfinishedCharacters: 10_000_000,
  /** Some models cap the length of their reply, and one that gives no segments gets only one timestamp a chunk. */
  transcriptChunkSeconds: 300,
  /** A quota, or the body of a refusal. Also the most JSON that is parsed on the main thread. */
  smallReplyBytes: 1 * MIB,
  /** A chunk's segments with their tokens take well under a megabyte. */
  transcriptReplyBytes: 16 * MIB,
  /** Held in memory as bytes, as JSON and as text. */
  markdownReplyBytes: 64 * MIB,
  /** Streamed to the temporary disk. */
  pdfReplyBytes: 300 * MIB,
} as const;
