import { TIMEOUTS } from '../limits.js';

/**
 * Tells a slow transfer from a dead store. A fixed deadline cannot: a large block on a thin line is quiet for long.
 * So when a transfer goes quiet the store is asked whether it is there, and only its silence ends the transfer.
 */
export class TransferWatch {
  private lastProgressAt = performance.now();
  private waitingOnStore = true;
  private probing = false;
  private readonly timer = setInterval(() => void this.check(), TIMEOUTS.transferProbeMs / 6).unref();

  constructor(
    private readonly probe: () => Promise<void>,
    private readonly fail: (error: unknown) => void,
  ) {}

  /** Bytes moved. While the transfer waits on its other end, the store is not to blame. */
  progress(waitingOnStore: boolean): void {
    this.lastProgressAt = performance.now();
    this.waitingOnStore = waitingOnStore;
  }

  stop(): void {
    clearInterval(this.timer);
  }

  private async check(): Promise<void> {
    const quietSince = this.lastProgressAt;
    const quietMs = performance.now() - quietSince;
    if (this.probing || !this.waitingOnStore || quietMs < TIMEOUTS.transferProbeMs) return;
    if (quietMs > TIMEOUTS.transferStallMs) return this.fail(new Error('the transfer stalled'));
    this.probing = true;
    try {
      await this.probe();
      setTimeout(() => (this.probing = false), TIMEOUTS.transferProbeMs).unref();
    } catch (error) {
      this.probing = false;
      if (this.lastProgressAt === quietSince) this.fail(error);
    }
  }
}
