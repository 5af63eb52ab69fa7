import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { ignore, unlessAborted } from '../async/deadline.js';
import { KeyedQueue } from '../async/keyed-queue.js';
import { digest } from '../digest.js';
import { hasCode, ServiceError } from '../errors.js';
import { TIMEOUTS } from '../limits.js';
import { serviceKey, type StateStore } from './state-store.js';

/** Any values that together name what is locked. */
export type LockName = readonly unknown[];

/** A lock that is not released expires, so a store that is down must not hold up the reply. */
const RELEASE_WAIT_MS = 500;

/** Locks shared by all instances. A holder renews its lock, so a killed one frees it within seconds. */
export class Locks {
  private readonly turns = new KeyedQueue();

  constructor(
    private readonly state: StateStore,
    private readonly shared = { released: 0 },
    private readonly extraWaitMs = 0,
  ) {}

  /** How many locks this process has let go of: it grows with every change made here. */
  get released(): number {
    return this.shared.released;
  }

  /** The same locks, for a job: taken through a store that waits out a failover, and waited for that much longer. */
  through(state: StateStore): Locks {
    return new Locks(state, this.shared, TIMEOUTS.redisFailoverMs);
  }

  /** For changes. Waits as long as `signal` allows, or without one a few seconds, and then fails with `busy`. */
  async hold<T>(name: LockName, work: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    const waiting = new AbortController();
    const giveUp = (): void => waiting.abort(new ServiceError('busy', 'The file is being changed; try again shortly'));
    const timer = setTimeout(giveUp, TIMEOUTS.lockWaitMs + this.extraWaitMs);
    try {
      return await this.inTurn(name, signal ?? waiting.signal, (error) => hasCode(error, 'store_unavailable'), work);
    } finally {
      clearTimeout(timer);
    }
  }

  /**
   * For long work whose result is stored, so that those who waited find it done. They wait as long as `signal`
   * allows, and in this process they share a failure instead of each repeating it.
   */
  once<T>(name: LockName, signal: AbortSignal, work: () => Promise<T>): Promise<T> {
    const isShared = (error: unknown): boolean =>
      error instanceof ServiceError && !hasCode(error, 'cancelled', 'deadline_exceeded');
    return this.inTurn(name, signal, isShared, work);
  }

  /** Runs `work` only if nobody holds the lock. Its signal aborts if the lock is found to be lost. */
  async ifFree<T>(name: LockName, work: (lost: AbortSignal) => Promise<T>): Promise<{ result: T } | undefined> {
    const key = serviceKey('lock', digest(...name));
    const token = randomUUID();
    if (!(await this.state.swapValue(key, undefined, token, TIMEOUTS.lockMs))) return undefined;
    const lost = new AbortController();
    let isHeld = true;
    const renew = async (): Promise<void> => {
      if (await this.state.swapValue(key, token, token, TIMEOUTS.lockMs)) return;
      // The lock runs out during a Redis failover. If nobody has taken it since, the work can go on.
      if (isHeld && (await this.state.swapValue(key, undefined, token, TIMEOUTS.lockMs))) return;
      if (!isHeld || (await this.state.getValue(key)) === token) return;
      lost.abort(new ServiceError('busy', 'Another instance took over the work'));
    };
    const renewal = setInterval(() => void renew().catch(ignore), TIMEOUTS.lockMs / 4).unref();
    try {
      return { result: await work(lost.signal) };
    } finally {
      isHeld = false;
      clearInterval(renewal);
      this.shared.released++;
      const released = this.state.swapValue(key, token, undefined, 0).catch(ignore);
      await Promise.race([released, sleep(RELEASE_WAIT_MS, undefined, { ref: false })]);
    }
  }

  /** Callers in this process queue up, so only the first of them polls the store. */
  private inTurn<T>(
    name: LockName,
    waiting: AbortSignal,
    isShared: (error: unknown) => boolean,
    work: () => Promise<T>,
  ): Promise<T> {
    let markStarted: () => void;
    const started = new Promise<void>((resolve) => (markStarted = resolve));
    const outcome = this.turns.run(digest(...name), async (previousError) => {
      if (isShared(previousError)) throw previousError;
      for (let pauseMs = 5; ; pauseMs = Math.min(pauseMs * 1.5, 200)) {
        waiting.throwIfAborted();
        const done = await this.ifFree(name, () => {
          waiting.throwIfAborted();
          markStarted();
          return work();
        });
        if (done) return done.result;
        await sleep(pauseMs * (0.5 + Math.random()));
      }
    });
    return unlessAborted(Promise.race([started, outcome]), waiting).then(() => outcome);
  }
}
