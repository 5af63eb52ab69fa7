import { hasCode } from '../../errors.js';
import { explainFullDisk } from './full-disk.js';
import { type JobControl, type PieceTaker, type WorkerLimits, WorkerProcess } from './worker-process.js';

export interface WarmSettings extends WorkerLimits {
  /** The most workers that are kept while they have nothing to do. */
  size: number;
  idleMs: number;
  /** What earlier jobs loaded may be what leaves too little memory, so such a job is tried again in a new worker. */
  holdsModels: boolean;
}

/** The processes that run one script. They start when needed and retire when idle; the caller bounds their number. */
export class WarmWorkers {
  private readonly workers = new Set<WorkerProcess>();
  private readonly idle = new Map<WorkerProcess, NodeJS.Timeout>();

  constructor(
    private readonly script: URL,
    private readonly settings: WarmSettings,
  ) {}

  async run<Result>(job: unknown, control: JobControl, pieces?: PieceTaker): Promise<Result> {
    const warm = this.wake();
    try {
      return await this.runOn(warm, job, control, pieces);
    } catch (error) {
      const mayFitAlone = this.settings.holdsModels && warm?.ranOutOfMemory && hasCode(error, 'limit_exceeded');
      if (!mayFitAlone) throw error;
      control.signal?.throwIfAborted();
      return this.runOn(undefined, job, control, pieces);
    }
  }

  /** Running jobs fail with `reason`. */
  async close(reason: Error): Promise<void> {
    for (const worker of this.workers) worker.stop(reason);
    await Promise.all([...this.workers].map((worker) => worker.ended));
  }

  private async runOn<Result>(
    worker: WorkerProcess | undefined,
    job: unknown,
    control: JobControl,
    pieces?: PieceTaker,
  ): Promise<Result> {
    try {
      worker ??= this.start();
      return await worker.run(job, control, pieces);
    } catch (error) {
      throw explainFullDisk(error);
    } finally {
      if (worker?.usable) this.rest(worker);
    }
  }

  private rest(worker: WorkerProcess): void {
    if (this.idle.size >= this.settings.size) worker.stop();
    else this.idle.set(worker, setTimeout(() => worker.stop(), this.settings.idleMs).unref());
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
    const worker = new WorkerProcess(this.script, this.settings);
    this.workers.add(worker);
    void worker.ended.then(() => {
      this.leaveIdle(worker);
      this.workers.delete(worker);
    });
    return worker;
  }
}
