import { GIB, MIB, MINUTE } from './units.js';

export const DOCUMENT_LIMITS = {
  /** Cortex's embedding and prompt code is sized for chunks of this length. */
  chunkCharacters: 10_000,
  /** Readers may hold the source in memory, so it must fit a worker several times over. */
  fileBytes: 300 * MIB,
  /** The text crosses a process boundary and becomes one JSON reply. */
  outputCharacters: 200_000_000,
  /** Longer than the longest standards and manuals. */
  pages: 10_000,
  /** A dense page takes 3 s or more, so a longer scan would only fail later, at `jobMs`. */
  ocrPages: 500,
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
  /** One context's documents waiting for a worker; past this it is told to retry. */
  queuedJobs: 100,
  /** Ordinary documents take less, and nobody waits longer than this for a long one to make room. */
  shortMs: 1000,
} as const;
