import type { ChildProcess } from 'node:child_process';
import { mkdirSync, mkdtempSync, utimesSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import type { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Turn } from '../../async/scheduler.js';
import { ServiceError } from '../../errors.js';
import { SCRATCH_PREFIX } from '../../temp-disk.js';
import type { Conversion } from '../types.js';
import { OUT_OF_MEMORY, type Failure, type Job, type WorkerMessage } from './protocol.js';
import { spawnWorker } from './spawn-worker.js';

export interface WorkerLimits {
  stallMs: number;
  jobMs: number;
  workerMemoryBytes: number;
}

export interface JobControl extends Turn {
  onProgress?(done: number, total: number): void;
}

const STDERR_CHARACTERS = 16_384;
/** Memory is seldom handed back, and what one job leaves behind must not count against the next. */
const REUSABLE_MEMORY_SHARE = 0.4;

function errorFrom({ code, message, stack }: Failure): Error {
  return code ? new ServiceError(code, message) : Object.assign(new Error(message), { stack });
}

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

  /** A job that is stopped settles only when its process has ended. */
  async run(job: Job, control: JobControl): Promise<Conversion> {
    // Shows cleanup that the folder is in use, or brings it back if the machine slept through its hour.
    mkdirSync(this.scratch, { recursive: true, mode: 0o700 });
    utimesSync(this.scratch, new Date(), new Date());
    const { signal } = control;
    const abort = (): void => this.stop(signal?.reason);
    const stall = this.stopAfter(this.limits.stallMs, 'made no progress for');
    const deadline = this.stopAfter(this.limits.jobMs, 'took longer than');
    signal?.addEventListener('abort', abort);
    this.keepParentAlive(true);
    this.stderr = '';
    try {
      const outcome = await this.exchange(job, (done, total) => {
        stall.refresh();
        control.onProgress?.(done, total);
      });
      if (!outcome) {
        await this.ended;
        throw (this.stopReason as Error | undefined) ?? this.causeOfDeath();
      }
      if (outcome.residentBytes > this.limits.workerMemoryBytes * REUSABLE_MEMORY_SHARE) this.stop();
      if (outcome.type === 'failure') throw errorFrom(outcome.failure);
      return outcome.conversion;
    } finally {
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
    job: Job,
    onProgress: (done: number, total: number) => void,
  ): Promise<Exclude<WorkerMessage, { type: 'progress' }> | undefined> {
    return new Promise((resolve) => {
      const settle: typeof resolve = (outcome) => {
        this.child.off('message', onMessage).off('close', onClose);
        resolve(outcome);
      };
      const onClose = (): void => settle(undefined);
      const onMessage = (message: WorkerMessage): void => {
        if (this.stopReason !== undefined) return;
        try {
          if (message.type === 'progress') onProgress(message.done, message.total);
          else settle(message);
        } catch (error) {
          this.stop(error);
        }
      };
      this.child.on('message', onMessage).on('close', onClose).send(job);
    });
  }

  private stopAfter(ms: number, what: string): NodeJS.Timeout {
    const message = `The conversion ${what} ${ms / 1000} seconds and was stopped`;
    return setTimeout(() => this.stop(new ServiceError('conversion_timeout', message)), ms);
  }

  private causeOfDeath(): ServiceError {
    if (this.stderr.includes(OUT_OF_MEMORY)) {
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
