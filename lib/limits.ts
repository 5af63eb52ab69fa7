const KIB = 1024;
const MIB = 1024 * KIB;
const GIB = 1024 * MIB;
const SECOND = 1000;
const MINUTE = 60 * SECOND;

export const DOCUMENT_LIMITS = {
  /** Cortex's embedding and prompt code is sized for chunks of this length. */
  chunkCharacters: 10_000,
  /** Readers may hold the source in memory, so it must fit a worker several times over. */
  fileBytes: 300 * MIB,
  /** The text crosses a process boundary and becomes one JSON reply. */
  outputCharacters: 200_000_000,
  /** Longer than the longest standards and manuals. */
  pages: 10_000,
  /** At about a second a page, more would outlast `jobMs`. */
  ocrPages: 1000,
  /** Above a 200-megapixel phone photo. */
  pixels: 250_000_000,
  /** All that one file unpacks to, nested archives included: stops zip bombs. */
  unpackedBytes: 2 * GIB,
  /** Members of one archive or attachments of one message. */
  members: 10_000,
  /** A zip in a mail in a zip is ordinary; much deeper is an attack. */
  nesting: 5,
  /** A full-height sheet of 20 columns. */
  cells: 25_000_000,
  /** A job that reports no progress for this long is taken to hang. */
  stallMs: 3 * MINUTE,
  /** Just under the 30 minutes after which Azure restarts the process. */
  jobMs: 25 * MINUTE,
  /** Resident memory of one worker: half of the smallest sensible Azure instance. */
  workerMemoryBytes: 1 * GIB,
  /** Jobs waiting for a worker; past this the caller is told to retry. */
  queuedJobs: 100,
} as const;

export const MEDIA_LIMITS = {
  /** 8 MB at 128 kbps: well inside the 25 MB and 1,500 s that transcribers accept. */
  defaultChunkSeconds: 500,
  minChunkSeconds: 1,
  /** With a joined tail, still under a transcriber's 25 MB and 1,500 s. */
  maxChunkSeconds: 1400,
  /** Transcribers reject slivers, so a shorter tail joins the chunk before it. */
  minTailSeconds: 1,
  /** Each chunk is a stored blob and two signed links in one reply. */
  chunks: 2000,
  /** Across all requests, and never more than there are cores. */
  encoders: 3,
  /** Splits waiting or running; past this the caller is told to retry. */
  queuedSplits: 50,
  /** An ffmpeg run that makes no progress for this long is stopped. */
  stallMs: 1 * MINUTE,
  /** Just under the 30 minutes after which Azure restarts the process. */
  splitMs: 25 * MINUTE,
} as const;
