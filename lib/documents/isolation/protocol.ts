import { type ErrorCode, messageOf, ServiceError } from '../../errors.js';
import type { ConvertOptions, SourceFile } from '../types.js';
import type { ResultPart } from './result-parts.js';

export interface DocumentJob {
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

/** Work that a document hands back to the pool, to be done by another worker in its turn. */
export interface Piece {
  /** Counts from 0 within the job. */
  id: number;
  /** Equal for equal work, so that a document that starts again need not have it done twice. */
  digest: string;
  input: unknown;
}

export type ParentMessage =
  | { type: 'job'; job: unknown; piecesAtOnce: number }
  | { type: 'piece-done'; id: number; output: unknown }
  | { type: 'piece-failed'; id: number; failure: Failure };

/** A job's last message. The result itself has gone before it, in parts. */
export interface Ending {
  type: 'ended';
  failure?: Failure;
  residentBytes: number;
}

export type WorkerMessage =
  | { type: 'progress'; done: number; total: number }
  | { type: 'piece'; piece: Piece }
  | { type: 'part'; part: ResultPart }
  | Ending;

/** The worker's one command-line argument, as JSON. */
export interface WorkerSetup {
  parentPid: number;
  memoryBytes: number;
  scratch: string;
}

/** V8 writes these words to stderr when its heap is full, and the watchdog does when the process is. */
export const OUT_OF_MEMORY = 'out of memory';

export function failureOf(error: unknown): Failure {
  if (error instanceof ServiceError) return { code: error.code, message: error.message };
  return { message: messageOf(error), stack: (error as Error | undefined)?.stack };
}

export function errorFrom({ code, message, stack }: Failure): Error {
  return code ? new ServiceError(code, message) : Object.assign(new Error(message), { stack });
}
