import { ignore } from '../async/deadline.js';
import type { StateStore } from './state-store.js';

/** Cortex relays this channel to its own clients, and takes `progress: 1` there to end its whole request. */
const CORTEX_CHANNEL = 'requestProgress';
const MIN_INTERVAL_MS = 100;

/** One operation's progress. Publishing is never waited for: losing a message must not fail or slow the work. */
export class Progress {
  private progress = 0;
  private totalCount = 1;
  private numberOfChunks?: number;
  private chunkSteps = 0;
  private lastSentAt = -Infinity;

  constructor(
    private readonly state: StateStore,
    private readonly requestId: string | undefined,
    private readonly listener?: (progress: number) => void,
  ) {}

  advance(completedCount: number, totalCount: number): void {
    // Only `finish` may say 1.
    const progress = Math.min(completedCount / totalCount, 0.99);
    if (!(progress > this.progress)) return;
    this.progress = progress;
    this.totalCount = totalCount;
    this.listener?.(progress);
    if (performance.now() - this.lastSentAt < MIN_INTERVAL_MS) return;
    this.lastSentAt = performance.now();
    this.send({ progress, completedCount, totalCount });
  }

  planChunks(count: number): void {
    this.numberOfChunks = count;
  }

  /** A chunk takes two steps, encoded and stored. Cortex counts two more of its own, so its channel ends at 0.5. */
  chunkStep(): void {
    const numberOfChunks = this.numberOfChunks ?? 1;
    if (this.chunkSteps === numberOfChunks * 2) return;
    const completedCount = ++this.chunkSteps;
    const totalCount = numberOfChunks * 4;
    this.send({ progress: completedCount / totalCount, completedCount, totalCount }, CORTEX_CHANNEL);
    this.advance(completedCount, numberOfChunks * 2);
  }

  finish(): void {
    // The plan is an estimate when a recording's header is wrong.
    while (this.chunkSteps < (this.numberOfChunks ?? 0) * 2) this.chunkStep();
    this.send({ progress: 1, completedCount: this.totalCount, totalCount: this.totalCount });
  }

  fail(error: string): void {
    const { progress, totalCount } = this;
    this.send({ progress, completedCount: Math.round(progress * totalCount), totalCount, error });
  }

  private send(fields: Record<string, unknown>, channel = `${CORTEX_CHANNEL}:${this.requestId}`): void {
    const { requestId, numberOfChunks } = this;
    if (requestId === undefined) return;
    this.state.publish(channel, JSON.stringify({ requestId, ...fields, numberOfChunks, data: null })).catch(ignore);
  }
}
