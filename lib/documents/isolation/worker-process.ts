import type { ChildProcess } from 'node:child_process';
import { mkdirSync, mkdtempSync, utimesSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import type { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Turn } from '../../async/scheduler.js';
import { hasCode, ServiceError } from '../../errors.js';
import { SCRATCH_PREFIX } from '../../temp-disk.js';
import { errorFrom, failureOf, OUT_OF_MEMORY } from './protocol.js';
import type { Ending, ParentMessage, Piece, WorkerMessage } from './protocol.js';
import { ResultAssembly } from './result-parts.js';
import { spawnWorker } from './spawn-worker.js';

export interface WorkerLimits {
  stallMs: number;
  jobMs: number;
  workerMemoryBytes: number;
  /** A worker that holds more than this share of its memory after a job is replaced. */
  reusableShare: number;
}

export interface JobControl extends Turn {
  onProgress?(done: number, total: number): void;
  /** A long `text` of the result, or of one of its pages, then comes as a `LongText`. */
  keepsPieces?: boolean;
}

/** Does the pieces that a job hands out. `signal` aborts when the job has ended. */
export interface PieceTaker {
  size: number;
  take(piece: Piece, signal: AbortSignal): Promise<unknown>;
}

const STDERR_CHARACTERS = 16_384;

/** One child process, which runs one job at a time. */
export class WorkerProcess {
  /** Settles once the process has gone and its temporary files with it. */
  readonly ended: Promise<void>;
  usable = true;
  private readonly child: ChildProcess;
  private readonly scratch = mkdtempSync(join(tmpdir(), `${SCRATCH_PREFIX}document-worker-`));
  private stderr = '';
  private stopReason: unknown;

  constructor(
    script: URL,
    private readonly limits: WorkerLimits,
  ) {
    const { scratch } = this;
    this.child = spawnWorker(script, { parentPid: process.pid, memoryBytes: limits.workerMemoryBytes, scratch });
    this.child.stderr?.on('data', (data) => (this.stderr = `${this.stderr}${data}`.slice(-STDERR_CHARACTERS)));
    this.child.on('error', () => this.stop()).on('exit', () => (this.usable = false));
    this.ended = new Promise((resolve) => this.child.once('close', resolve))
      .then(() => rm(scratch, { recursive: true, force: true, maxRetries: 3 }))
      .catch(() => {});
  }

  get ranOutOfMemory(): boolean {
    return this.stderr.includes(OUT_OF_MEMORY);
  }

  /** A job that is stopped settles only when its process has ended. */
  async run<Result>(job: unknown, control: JobControl, pieces?: PieceTaker): Promise<Result> {
    // Shows cleanup that the folder is in use, or brings it back if the machine slept through its hour.
    mkdirSync(this.scratch, { recursive: true, mode: 0o700 });
    utimesSync(this.scratch, new Date(), new Date());
    const { signal } = control;
    const abort = (): void => this.stop(signal?.reason);
    const assembly = new ResultAssembly(control.keepsPieces);
    const over = new AbortController();
    let piecesOut = 0;
    // A job that waits for its pieces to get their turn does not hang.
    const stall = this.stopAfter(this.limits.stallMs, 'made no progress for', () => piecesOut === 0);
    const deadline = this.stopAfter(this.limits.jobMs, 'took longer than');
    signal?.addEventListener('abort', abort);
    this.keepParentAlive(true);
    this.stderr = '';
    try {
      const ending = await this.exchange({ type: 'job', job, piecesAtOnce: pieces?.size ?? 0 }, (message) => {
        stall.refresh();
        if (message.type === 'progress') control.onProgress?.(message.done, message.total);
        else if (message.type === 'part') assembly.add(message.part);
        else if (pieces) {
          piecesOut++;
          void this.relay(message.piece, pieces, over.signal).then(() => {
            piecesOut--;
            if (!over.signal.aborted) stall.refresh();
          });
        }
      });
      if (!ending) {
        over.abort();
        await this.ended;
        throw (this.stopReason as Error | undefined) ?? this.causeOfDeath();
      }
      if (ending.residentBytes > this.limits.workerMemoryBytes * this.limits.reusableShare) this.stop();
      if (ending.failure) throw errorFrom(ending.failure);
      return assembly.result as Result;
    } finally {
      over.abort();
      clearTimeout(stall);
      clearTimeout(deadline);
      signal?.removeEventListener('abort', abort);
      if (this.usable) this.keepParentAlive(false);
    }
  }

  /** Ends the process; a job that is running fails with `reason`. */
  stop(reason?: unknown): void {
    this.stopReason ??= reason;
    this.usable = false;
    this.keepParentAlive(true);
    this.child.kill('SIGKILL');
  }

  /** The worker's last word on the job, or nothing if it died first. */
  private exchange(
    job: ParentMessage,
    onMessage: (message: Exclude<WorkerMessage, Ending>) => void,
  ): Promise<Ending | undefined> {
    return new Promise((resolve) => {
      const settle: typeof resolve = (ending) => {
        this.child.off('message', receive).off('close', onClose);
        resolve(ending);
      };
      const onClose = (): void => settle(undefined);
      const receive = (message: WorkerMessage): void => {
        if (this.stopReason !== undefined) return;
        try {
          if (message.type === 'ended') settle(message);
          else onMessage(message);
        } catch (error) {
          this.stop(error);
        }
      };
      this.child.on('message', receive).on('close', onClose).send(job);
    });
  }

  private async relay(piece: Piece, pieces: PieceTaker, over: AbortSignal): Promise<void> {
    const { id } = piece;
    try {
      const output = await pieces.take(piece, over);
      if (!over.aborted) this.child.send({ type: 'piece-done', id, output } satisfies ParentMessage);
    } catch (error) {
      if (over.aborted) return;
      // These are not about the file, so no reader should work around them or blame the file for them.
      if (hasCode(error, 'conversion_crashed', 'conversion_timeout', 'storage_full', 'busy')) this.stop(error);
      else this.child.send({ type: 'piece-failed', id, failure: failureOf(error) } satisfies ParentMessage);
    }
  }

  private stopAfter(ms: number, what: string, applies = (): boolean => true): NodeJS.Timeout {
    const message = `The conversion ${what} ${ms / 1000} seconds and was stopped`;
    return setTimeout(() => applies() && this.stop(new ServiceError('conversion_timeout', message)), ms);
  }

  private causeOfDeath(): ServiceError {
    if (this.ranOutOfMemory) {
      const megabytes = Math.round(this.limits.workerMemoryBytes / 2 ** 20);
      return new ServiceError('limit_exceeded', `The document needs more than ${megabytes} MB of memory to convert`);
    }
    const end = this.child.signalCode ?? `exit code ${this.child.exitCode}`;
    return new ServiceError('conversion_crashed', `The reader crashed on this document (${end})`, {
      cause: this.stderr,
    });
  }

  private keepParentAlive(keep: boolean): void {
    for (const handle of [this.child, this.child.channel, this.child.stderr as Socket | null]) {
      if (keep) handle?.ref();
      else handle?.unref();
    }
  }
}
