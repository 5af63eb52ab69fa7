import { stat } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { hasCode } from '../errors.js';
import { DOCUMENT_LIMITS } from '../limits.js';
import { type PieceRunner, type PoolSettings, WorkerPool } from './isolation/worker-pool.js';
import type { JobControl } from './isolation/worker-process.js';
import { mustFit } from './nesting-budget.js';
import type { Conversion, ConvertOptions, SourceFile } from './types.js';

export interface DocumentConverter {
  /** Aborting ends the work and rejects with the signal's reason. */
  convert(source: SourceFile, options?: ConvertOptions, control?: JobControl): Promise<Conversion>;
  /** Runs other work, such as speech, by turns with the pages of scans. */
  readonly pieces: PieceRunner;
  /** Ends every worker; jobs that are running or waiting fail as `busy`. */
  close(): Promise<void>;
}

export interface ConverterSettings {
  workers?: number;
  nativeReaders?: boolean;
  /** For OCR, when a request names none. */
  language?: string;
}

/** Each may grow to `workerMemoryBytes`, so more are only started on request. */
const MAX_DEFAULT_WORKERS = 4;
/** Long enough that a conversation with pauses keeps its warm worker. */
const IDLE_MS = 5 * 60_000;
const CRASH_WARNING = 'A reader crashed on this file, so it was read again without the native readers.';

/** Converts documents in child processes, so that no file can stall or bring down the service. */
export function createDocumentConverter(
  settings: ConverterSettings = {},
  isolation: Partial<PoolSettings> = {},
): DocumentConverter {
  const { workers = Math.min(availableParallelism(), MAX_DEFAULT_WORKERS), nativeReaders = true } = settings;
  const pool = new WorkerPool({
    ...DOCUMENT_LIMITS,
    script: new URL('./isolation/worker.js', import.meta.url),
    pieceScript: new URL('./ocr/worker.js', import.meta.url),
    size: workers,
    idleMs: IDLE_MS,
    ...isolation,
  });

  async function convert(
    { path, filename, contentType, type }: SourceFile,
    options: ConvertOptions = {},
    control: JobControl = {},
  ): Promise<Conversion> {
    mustFit((await stat(path)).size, DOCUMENT_LIMITS.fileBytes, 'bytes in a document');
    const job = {
      source: { path, filename, contentType, type },
      options: { ...options, language: options.language ?? settings.language },
    };
    return pool.withPlace<Conversion>(control, async (run) => {
      try {
        return await run({ ...job, nativeReaders });
      } catch (crash) {
        if (!nativeReaders || !hasCode(crash, 'conversion_crashed')) throw crash;
        const conversion = await run({ ...job, nativeReaders: false }).catch((error: unknown) => {
          throw hasCode(error, 'document_unreadable') ? crash : error;
        });
        return { ...conversion, warnings: [CRASH_WARNING, ...conversion.warnings] };
      }
    });
  }

  return {
    convert,
    pieces: pool,
    close: () => pool.close(),
  };
}
