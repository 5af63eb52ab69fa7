import type { Logger } from './logger.js';

/** What an operation needs to know when it runs as a job. */
export interface JobScope {
  /** The same for every attempt, and safe to show in a blob's name. */
  tag: string;
  attempt: number;
  onProgress(this: void, progress: number): void;
  /** Puts off a step that a retry could not undo until the job's result is safe. */
  afterwards(step: () => Promise<void>): void;
  /** Says that the result holds the content of this stored file, and must go when the file is deleted. */
  madeFrom(name: string): void;
}

/** What belongs to one call, whichever parts of the service it goes through. */
export interface CallScope {
  log: Logger;
  /** Aborts when the caller leaves, or the time is up. */
  signal: AbortSignal;
  /** How long the call may last. Absent when no caller is waiting on a connection. */
  callMs?: number;
  /** The caller's `contextId`: whose turn its work takes, and whose erase reaches what it stores. */
  owner?: string;
  job?: JobScope;
}
