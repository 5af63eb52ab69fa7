import type { CallScope } from '../call-scope.js';
import type { FileStores } from '../files/stores.js';
import type { JobQueue } from '../queue/job-queue.js';
import type { JobRecords } from '../records/job-records.js';
import { JOBS_FOLDER } from '../storage/blob-names.js';

/** What it takes to queue and run jobs, and to store their files. */
export interface JobParts extends FileStores, CallScope {
  jobs: JobRecords;
  queue: JobQueue;
}

/** Work that a caller may wait for or leave to a job. Plain data, so that it can be stored. */
export interface NamedTask {
  operation: string;
  input: { contextId?: string };
}

export interface TaskOutcome {
  /** The body of the direct call's reply. */
  result: unknown;
  reader?: string;
  warnings?: string[];
}

export function inputBlobOf(jobId: string): string {
  return `${JOBS_FOLDER}/${jobId}-input`;
}

export function resultBlobOf(jobId: string): string {
  return `${JOBS_FOLDER}/${jobId}-result.json`;
}
