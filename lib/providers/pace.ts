import { setTimeout as sleep } from 'node:timers/promises';
import { Scheduler, type Turn } from '../async/scheduler.js';

/** Calls leave the shared count of the last minute unannounced, so it is asked again this often. */
const RECOUNT_MS = 500;

/** When one provider may next be called. Times are those of `performance.now()`. */
export class Pace {
  private restsUntil = 0;
  private waiting = 0;
  /** Whoever holds its one place is the next to call. */
  private readonly line = new Scheduler({ places: 1 });
  /** Keeps two calls from both taking the last place in a minute. */
  private readonly counting = new Scheduler({ places: 1 });

  /** `countCall` counts a call towards the provider's rate, or answers false when there is no room for one. */
  constructor(private readonly countCall: () => Promise<boolean>) {}

  /** How much longer the provider has asked to be left alone. */
  get restMs(): number {
    return Math.max(0, this.restsUntil - performance.now());
  }

  rest(ms: number): void {
    this.restsUntil = Math.max(this.restsUntil, performance.now() + ms);
  }

  /** Takes a turn if one is free now, and nobody is waiting for it. */
  async takeTurn(): Promise<boolean> {
    return this.waiting === 0 && this.mayCall();
  }

  /** Waits for a turn, by turns between owners. False if there is none by `deadline`. */
  async waitForTurn(turn: Turn, deadline: number): Promise<boolean> {
    this.waiting++;
    try {
      return await this.line.run(turn, async () => {
        while (!(await this.mayCall())) {
          const pause = this.restMs || RECOUNT_MS;
          if (performance.now() + pause > deadline) return false;
          await sleep(pause, undefined, { signal: turn.signal }).catch(() => turn.signal?.throwIfAborted());
        }
        return true;
      });
    } finally {
      this.waiting--;
    }
  }

  private async mayCall(): Promise<boolean> {
    return this.restMs === 0 && this.counting.run({}, this.countCall);
  }
}
