import { ServiceError } from '../errors.js';

/** Who asks for a place, and until when. */
export interface Turn {
  /** The caller's `contextId`. Callers without one take their turns together, as one more owner. */
  owner?: string;
  signal?: AbortSignal;
}

export interface SchedulerSettings {
  /** How many pieces of work run at once. */
  places: number;
  /** The most that one named owner runs at once, even while other places are free. */
  placesPerOwner?: number;
  /** Past either bound a newcomer is refused as `busy`. Only a named owner has a bound of its own. */
  waiting?: { total: number; perOwner: number; refusal: string };
}

/** Gives a place back. Calling it twice is harmless. */
export type Release = () => void;

interface Share {
  running: number;
  /** In order of arrival. */
  waiting: Set<() => void>;
  /** When the owner was last given a place, counted in places given. */
  servedAt: number;
}

/**
 * Shares a fixed number of places between owners. A free place goes to the waiting owner that holds the fewest, and
 * among equals to the one served longest ago. So work that asks for one small piece at a time never keeps another
 * owner waiting for longer than a piece takes, and an owner who is alone gets every place.
 */
export class Scheduler {
  private readonly shares = new Map<string | undefined, Share>();
  private running = 0;
  private waiting = 0;
  private served = 0;

  constructor(private readonly settings: SchedulerSettings) {}

  /** Whether anyone is waiting, which tells work that holds several places to give some back. */
  get contended(): boolean {
    return this.waiting > 0;
  }

  async run<T>(turn: Turn, work: () => Promise<T>): Promise<T> {
    const release = await this.take(turn);
    try {
      return await work();
    } finally {
      release();
    }
  }

  /** Waits for a place. Aborting ends the wait with the signal's reason. */
  async take({ owner, signal }: Turn = {}): Promise<Release> {
    signal?.throwIfAborted();
    const free = this.takeIfFree(owner);
    if (free) return free;
    this.mustHaveRoomToWait(owner);
    const share = this.shareOf(owner);
    return new Promise((resolve, reject) => {
      const stopWaiting = (): void => {
        share.waiting.delete(enter);
        this.waiting--;
        signal?.removeEventListener('abort', leave);
      };
      const enter = (): void => {
        stopWaiting();
        resolve(this.occupy(owner));
      };
      const leave = (): void => {
        stopWaiting();
        this.forgetIfIdle(owner, share);
        reject(signal?.reason as Error);
      };
      share.waiting.add(enter);
      this.waiting++;
      signal?.addEventListener('abort', leave);
    });
  }

  /** A place that nobody is waiting for, if there is one. */
  takeIfFree(owner?: string): Release | undefined {
    return this.mayRun(owner) ? this.occupy(owner) : undefined;
  }

  private mayRun(owner: string | undefined): boolean {
    const { places, placesPerOwner = places } = this.settings;
    return this.running < places && (owner === undefined || (this.shares.get(owner)?.running ?? 0) < placesPerOwner);
  }

  private mustHaveRoomToWait(owner: string | undefined): void {
    const bounds = this.settings.waiting;
    if (!bounds) return;
    const own = owner === undefined ? 0 : (this.shares.get(owner)?.waiting.size ?? 0);
    if (this.waiting >= bounds.total || own >= bounds.perOwner) throw new ServiceError('busy', bounds.refusal);
  }

  private shareOf(owner: string | undefined): Share {
    const share = this.shares.get(owner) ?? { running: 0, waiting: new Set(), servedAt: 0 };
    this.shares.set(owner, share);
    return share;
  }

  private forgetIfIdle(owner: string | undefined, share: Share): void {
    if (share.running === 0 && share.waiting.size === 0) this.shares.delete(owner);
  }

  private occupy(owner: string | undefined): Release {
    const share = this.shareOf(owner);
    share.running++;
    share.servedAt = ++this.served;
    this.running++;
    let isHeld = true;
    return () => {
      if (!isHeld) return;
      isHeld = false;
      share.running--;
      this.running--;
      this.admitNext();
      this.forgetIfIdle(owner, share);
    };
  }

  private admitNext(): void {
    let next: Share | undefined;
    for (const [owner, share] of this.shares) {
      if (share.waiting.size === 0 || !this.mayRun(owner)) continue;
      if (!next || (share.running - next.running || share.servedAt - next.servedAt) < 0) next = share;
    }
    const [enter] = next?.waiting ?? [];
    enter?.();
  }
}
