import { setTimeout as sleep } from 'node:timers/promises';
import { ignore } from '../async/deadline.js';
import { ServiceError } from '../errors.js';
import { JOB_LIMITS } from '../limits.js';
import type { LogSink } from '../logger.js';
import { createContext } from '../operations/context.js';
import type { LeasedJob } from '../queue/job-queue.js';
import type { Services } from '../services.js';
import type { QueueFunction } from './app-definition.js';
import { runInBackground } from './invoker.js';

/** Each poll of a Storage Queue is billed, so an idle worker slows down. */
const POLL_MS = { first: 100, longest: 2000 };

/** Does what Azure's queue trigger does, for a host that has none. */
export class JobWorker {
  private readonly stopping = new AbortController();
  private readonly running = new Set<Promise<void>>();
  private nap = new AbortController();
  private polling?: Promise<void>;

  constructor(
    private readonly services: Services,
    private readonly fn: QueueFunction,
    private readonly logSink: LogSink,
  ) {}

  start(): void {
    this.polling = this.poll();
  }

  /** Looks at the queue now, as a job has just been added. */
  wake(): void {
    this.nap.abort();
  }

  /** Running jobs go back to the queue, for another instance or the next start. */
  async stop(): Promise<void> {
    this.stopping.abort(new ServiceError('busy', 'The service is shutting down'));
    this.wake();
    await this.polling;
    await Promise.all(this.running);
  }

  private async poll(): Promise<void> {
    for (let pauseMs = POLL_MS.first; !this.stopping.signal.aborted; pauseMs = Math.min(pauseMs * 2, POLL_MS.longest)) {
      this.nap = new AbortController();
      const hasRoom = this.running.size < JOB_LIMITS.concurrent;
      const lease = hasRoom ? await this.services.queue.receive(JOB_LIMITS.leaseMs).catch(ignore) : undefined;
      if (!lease) {
        await sleep(pauseMs, undefined, { signal: this.nap.signal, ref: false }).catch(ignore);
        continue;
      }
      const work: Promise<void> = this.work(lease).finally(() => {
        this.running.delete(work);
        this.wake();
      });
      this.running.add(work);
      pauseMs = POLL_MS.first / 2;
    }
  }

  private async work(lease: LeasedJob): Promise<void> {
    const ctx = createContext(this.services, this.fn.name, this.logSink, this.stopping.signal);
    let renewed = Promise.resolve();
    const renewal = setInterval(() => {
      renewed = renewed.then(() => lease.renew()).catch(ignore);
    }, JOB_LIMITS.leaseMs / 3);
    try {
      await runInBackground(ctx, () => this.fn.handler(ctx, lease.jobId)).finally(() => clearInterval(renewal));
      await renewed;
      await lease.finish();
    } catch {
      // Already logged, and the message returns when its lease runs out.
    }
  }
}
