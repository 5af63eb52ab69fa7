import type { ErrorCode } from '../../errors.js';
import type { Conversion, ConvertOptions, SourceFile } from '../types.js';

export interface Job {
  source: SourceFile;
  options: ConvertOptions;
  nativeReaders: boolean;
}

export interface Failure {
  /** Absent for an error that was not written for the caller. */
  code?: ErrorCode;
  message: string;
  stack?: string;
}

export type WorkerMessage =
  | { type: 'progress'; done: number; total: number }
  | { type: 'result'; conversion: Conversion; residentBytes: number }
  | { type: 'failure'; failure: Failure; residentBytes: number };

/** The worker's one command-line argument, as JSON. */
export interface WorkerSetup {
  parentPid: number;
  memoryBytes: number;
  scratch: string;
}

/** V8 writes these words to stderr when its heap is full, and the watchdog does when the process is. */
export const OUT_OF_MEMORY = 'out of memory';
