import { ServiceError } from '../../errors.js';
import type { Conversion } from '../types.js';
import type { Job } from './protocol.js';
import { WorkerProcess, type JobControl, type WorkerLimits } from './worker-process.js';

export interface PoolSettings extends WorkerLimits {
  /** A module that calls `serveJobs`. */
  script: URL;
  size: number;
  queuedJobs: number;
  idleMs: number;
}

const shuttingDown = (): ServiceError => new ServiceError('busy', 'The service is shutting down; try again shortly');

/** Runs jobs in order of arrival on at most `size` child processes, which start when needed and retire when idle. */
export class WorkerPool {
  private readonly workers = new Set<WorkerProcess>();
  private readonly idle = new Map<WorkerProcess, NodeJS.Timeout>();
  private readonly waiting = new Set<() => void>();
  private running = 0;
  private closed = false;

  constructor(private readonly settings: PoolSettings) {}

  /** Holds one place in the pool for the length of `use`, so a second attempt does not queue again. */
  async withPlace<T>(control: JobControl, use: (run: (job: Job) => Promise<Conversion>) => Promise<T>): Promise<T> {
    await this.takePlace(control.signal);
    try {
      return await use((job) => this.run(job, control));
    } finally {
      const [next] = this.waiting;
      if (next) next();
      else this.running--;
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    for (const worker of this.workers) worker.stop(shuttingDown());
    await Promise.all([...this.workers].map((worker) => worker.ended));
  }

  private async takePlace(signal: AbortSignal | undefined): Promise<void> {
    signal?.throwIfAborted();
    if (this.running < this.settings.size) {
      this.running++;
      return;
    }
    if (this.waiting.size >= this.settings.queuedJobs) {
      throw new ServiceError('busy', 'Too many documents are waiting to be converted; try again shortly');
    }
    await new Promise<void>((resolve, reject) => {
      const leave = (): void => {
        this.waiting.delete(enter);
        reject(signal?.reason as Error);
      };
      const enter = (): void => {
        this.waiting.delete(enter);
        signal?.removeEventListener('abort', leave);
        resolve();
      };
      this.waiting.add(enter);
      signal?.addEventListener('abort', leave, { once: true });
    });
  }

  private async run(job: Job, control: JobControl): Promise<Conversion> {
    control.signal?.throwIfAborted();
    if (this.closed) throw shuttingDown();
    const worker = this.wake() ?? this.start();
    try {
      return await worker.run(job, control);
    } finally {
      if (worker.usable) this.idle.set(worker, setTimeout(() => worker.stop(), this.settings.idleMs).unref());
    }
  }

  /** The most recently used worker is the warmest, and choosing it lets the others retire. */
  private wake(): WorkerProcess | undefined {
    const worker = [...this.idle.keys()].findLast(({ usable }) => usable);
    if (worker) this.leaveIdle(worker);
    return worker;
  }

  private leaveIdle(worker: WorkerProcess): void {
    clearTimeout(this.idle.get(worker));
    this.idle.delete(worker);
  }

  private start(): WorkerProcess {
    const worker = new WorkerProcess(this.settings.script, this.settings);
    this.workers.add(worker);
    void worker.ended.then(() => {
      this.leaveIdle(worker);
      this.workers.delete(worker);
    });
    return worker;
  }
}
