import { type Release, Scheduler, type Turn } from '../../async/scheduler.js';

export interface LaneSettings {
  size: number;
  /** How many documents of one context may wait. */
  queuedJobs: number;
  /** A document that has run for this long is long work. */
  shortMs: number;
}

/** A document that is running in the short lane. */
interface Stay {
  owner: string;
  isLong: boolean;
  /** Gives back its place, in whichever lane that is. */
  release: Release;
  interruption: AbortController;
}

/** So many contexts can have their full share waiting before everyone is refused. */
const FULL_QUEUES = 4;
/** A photo is done within a few tries, since its pages are remembered. What is not must wait for the long lane. */
const SHORT_LANE_TRIES = 3;
/** Callers without a `contextId` are bounded together, like one more context. */
const UNNAMED = '';
const INTERRUPTED = Symbol('interrupted');

/**
 * Keeps short documents from waiting for long ones, though nobody knows beforehand which is which, and a reader cannot
 * be paused without its memory. Every document starts in the short lane. One that proves long while others wait moves
 * to the long lane, process and all. If that lane has no room for it and another context is shut out, it is
 * interrupted and starts again later.
 */
export class DocumentLanes {
  private readonly short: Scheduler;
  private readonly long: Scheduler;
  /** In the order that they started. */
  private readonly stays = new Set<Stay>();
  private readonly waiting = new Set<Turn>();

  constructor(private readonly settings: LaneSettings) {
    const { size, queuedJobs } = settings;
    const refusal = 'Too many documents are waiting to be converted; try again shortly';
    const waiting = { perOwner: queuedJobs, total: FULL_QUEUES * queuedJobs, refusal };
    this.short = new Scheduler({ places: size, waiting });
    // The one place more than a context may hold is for a second context.
    this.long = new Scheduler({ places: size + 1, placesPerOwner: size, waiting });
  }

  /** `work` must stop when its signal aborts, and may then be called again. */
  async run<T>({ owner = UNNAMED, signal }: Turn, work: (signal?: AbortSignal) => Promise<T>): Promise<T> {
    for (let tries = 0; tries < SHORT_LANE_TRIES; tries++) {
      try {
        return await this.runAsShort({ owner, signal }, work);
      } catch (error) {
        if (error !== INTERRUPTED) throw error;
      }
    }
    try {
      return await this.long.run({ owner, signal }, () => work(signal));
    } finally {
      this.makeRoom();
    }
  }

  private async runAsShort<T>(turn: Turn & { owner: string }, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const place = this.short.take(turn);
    this.waiting.add(turn);
    this.makeRoom();
    const release = await place.finally(() => this.waiting.delete(turn));
    const stay: Stay = { owner: turn.owner, isLong: false, release, interruption: new AbortController() };
    this.stays.add(stay);
    const timer = setTimeout(() => {
      stay.isLong = true;
      this.makeRoom();
    }, this.settings.shortMs);
    const abort = (): void => stay.interruption.abort(turn.signal?.reason);
    turn.signal?.addEventListener('abort', abort);
    try {
      turn.signal?.throwIfAborted();
      this.makeRoom();
      return await work(stay.interruption.signal);
    } finally {
      clearTimeout(timer);
      turn.signal?.removeEventListener('abort', abort);
      this.stays.delete(stay);
      stay.release();
      this.makeRoom();
    }
  }

  private makeRoom(): void {
    for (const stay of this.stays) {
      const place = stay.isLong && this.short.contended && this.long.takeIfFree(stay.owner);
      if (!place) continue;
      this.stays.delete(stay);
      stay.release();
      stay.release = place;
    }
    const stays = [...this.stays];
    // A place that is changing hands brings another call of this.
    const isSettled = stays.length === this.settings.size && stays.every((stay) => !stay.interruption.signal.aborted);
    const isShutOut = ({ owner }: Turn): boolean => stays.every((stay) => stay.owner !== owner);
    if (isSettled && this.short.contended && [...this.waiting].some(isShutOut))
      stays.find((stay) => stay.isLong)?.interruption.abort(INTERRUPTED);
  }
}
