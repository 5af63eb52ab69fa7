import { DAY, GIB, HOUR, KIB, MIB, MINUTE, SECOND } from './units.js';

export const REQUEST_LIMITS = {
  /** The most that Azure takes in one Put Blob call. `MAX_FILE_MB` changes it. */
  fileBytes: 5000 * MIB,
  /** Up to this size an incoming file waits on disk; a larger one streams straight into storage. */
  spoolBytes: 16 * MIB,
  /** Far more than any route has parameters. */
  fields: 100,
  /** Room for the longest signed URL. */
  fieldBytes: 64 * KIB,
  /** Parameters only. */
  jsonBytes: 1 * MIB,
  /** Chat requests carry whole conversations and inline images. */
  chatBytes: 32 * MIB,
  /** With `contextIdBytes` and the file name, this must fit in a blob's 8 KB of metadata. */
  hashBytes: 1024,
  /** The same for `requestId` and bucket ids. */
  contextIdBytes: 512,
  /** Fixed by the API. */
  filenameCharacters: 200,
  /** Fixed by the API. */
  urlPathCharacters: 1024,
  /** Fixed by the API. */
  redirects: 5,
  /** Requests being answered at once by one instance; past this the caller is told to retry. */
  concurrentRequests: 512,
  /** Azure has 0.8 GB; the rest is left for audio chunks, unpacked members and a copy of ffmpeg. */
  tempBytesOnAzure: 500 * MIB,
  /** Elsewhere. `TEMP_DISK_MB` changes either. */
  tempBytes: 10 * GIB,
} as const;

export const LIST_LIMITS = {
  /** Both are fixed by the API. */
  defaultFiles: 100,
  files: 1000,
} as const;

export const DISK_LIMITS = {
  /** Set aside in the data folder and given up when the disk fills, so that deletes can still write their records. */
  reserveBytes: 2 * MIB,
  /** With less free space than this, nothing new is stored. It is more than the reserve, so uploads never get that. */
  freeBytes: 3 * MIB,
  /** A disk that has refused a larger file, and has room for this much, is not reported as full. */
  ordinaryFileBytes: 16 * MIB,
} as const;

export const BUCKET_LIMITS = {
  /** Each read of a bucket lists it in one page. */
  files: 1000,
  /** Each is a download that may take half a minute to fail. */
  urls: 200,
  /** Uploaded files and stored text together. */
  totalBytes: 1 * GIB,
  /** Files of one bucket being downloaded or converted at once. */
  filesAtOnce: 4,
  /** The longer side of a thumbnail, as in g4f. */
  thumbnailPixels: 400,
  /** For the text of a chat request, which is held in memory, and again for its media. Far beyond any model's context. */
  expandedCharacters: 50_000_000,
} as const;

export const TIMEOUTS = {
  /** These three keep the answer to an outage inside the 10 s that Cortex waits for a hash check. */
  redisMs: 4 * SECOND,
  primaryMs: 6 * SECOND,
  mirrorMs: 3 * SECOND,
  /** How long a job waits for Redis to come back. An unplanned failover takes 10 to 15 s. */
  redisFailoverMs: 30 * SECOND,
  /** A transfer this quiet makes us ask whether the store is still there. */
  transferProbeMs: 1.5 * SECOND,
  /** A transfer this quiet has failed even if the store answers. */
  transferStallMs: 2 * MINUTE,
  /** Silence from a caller or from a server that we download from. */
  idleMs: 30 * SECOND,
  /** A lock outlives a killed holder by this long, which is less than anyone waits for it. */
  lockMs: 6 * SECOND,
  lockWaitMs: 7 * SECOND,
  /** Of the 30 s that Cortex waits for an upload, what converting and mirroring may take before a job finishes them. */
  uploadExtrasMs: 20 * SECOND,
  /** The same for the 10 s of a hash check. */
  checkExtrasMs: 5 * SECOND,
  /** Azure's load balancer ends a call at 230 s. */
  azureCallMs: 200 * SECOND,
  /** A standalone call, or one attempt at a job: under the 30 minutes after which Azure restarts the process. */
  longCallMs: 28 * MINUTE,
  /** Well inside the idle limit of common proxies. */
  heartbeatMs: 15 * SECOND,
  /** How long running requests may take to finish after SIGTERM. */
  shutdownMs: 10 * MINUTE,
} as const;

export const LIFETIMES = {
  /** The lifecycle policy in `infra/` uses the same figure. */
  temporaryMs: 30 * DAY,
  /** A caller skips its upload when a hash check finds the file, so the check leaves it at least this long to live. */
  afterCheckMs: 1 * DAY,
  /** Counted from the last activity on the request. */
  workingMs: 1 * HOUR,
  shortLinkMinutes: 5,
  /** The link only has to be valid when the transfer starts. */
  uploadLinkMs: 15 * MINUTE,
  /** How long a direct upload may take before it can no longer be completed. */
  uploadSessionMs: 1 * DAY,
  /** A job's state and result, and the audio chunks that the result names. */
  jobMs: 1 * DAY,
} as const;

export const JOB_LIMITS = {
  /** Also stops a file that kills its worker from doing so for ever. */
  attempts: 5,
  /** Doubles with each attempt. */
  firstRetryMs: 2 * SECOND,
  /** Jobs that one standalone server has open at once. Most only wait, for the network or for a shared worker. */
  concurrent: 24,
  /** Jobs that one context runs at once, across all instances. */
  runningPerContext: 4,
  /** The same for all callers without a context together. */
  runningWithoutContext: 8,
  /** Jobs of one context that have not ended; past this, that context alone is told to retry. */
  queuedPerContext: 200,
  /** Jobs waiting; past this the caller is told to retry. */
  queued: 10_000,
  /** A killed standalone worker's job is offered again after this long; more than `lockMs`. */
  leaseMs: 10 * SECOND,
} as const;
