/** A counting semaphore, first come first served, whose wait can be aborted. */
export class Slots {
  private readonly waiting = new Set<() => void>();

  constructor(private free: number) {}

  /** Resolves to the function that gives the slot back. */
  async take(signal: AbortSignal): Promise<() => void> {
    signal.throwIfAborted();
    if (this.free > 0) this.free--;
    else await this.wait(signal);
    return this.release;
  }

  takeAllFree(): (() => void)[] {
    const releases = Array.from({ length: this.free }, () => this.release);
    this.free = 0;
    return releases;
  }

  get contended(): boolean {
    return this.waiting.size > 0;
  }

  private readonly release = (): void => {
    const [next] = this.waiting;
    if (next) next();
    else this.free++;
  };

  private wait(signal: AbortSignal): Promise<void> {
    return new Promise((resolve, reject) => {
      const leave = (): void => {
        this.waiting.delete(leave);
        signal.removeEventListener('abort', leave);
        if (signal.aborted) reject(signal.reason as Error);
        else resolve();
      };
      this.waiting.add(leave);
      signal.addEventListener('abort', leave);
    });
  }
}
