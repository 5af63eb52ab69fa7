import type { Route } from './types.js';

/** The built-in transcriber reports from within a chunk, and progress is told in whole numbers. */
const BUILTIN_STEPS = 100;

/** Adds up the progress of a recording's chunks. */
export class ChunkProgress {
  private readonly stepsPerChunk: number;
  private readonly stepsByChunk = new Map<number, number>();
  private total = 0;
  private done = 0;

  constructor(
    route: Route,
    private readonly report?: (done: number, total: number) => void,
  ) {
    this.stepsPerChunk = route.steps.every((step) => step.endpoint) ? 1 : BUILTIN_STEPS;
  }

  plan(chunkCount: number): void {
    this.total = chunkCount * this.stepsPerChunk;
  }

  advance(chunkIndex: number, share: number): void {
    const steps = Math.floor(share * this.stepsPerChunk);
    const gained = steps - (this.stepsByChunk.get(chunkIndex) ?? 0);
    if (gained <= 0) return;
    this.stepsByChunk.set(chunkIndex, steps);
    this.done += gained;
    // Cuts at pauses can add chunks to the plan, so only the end of the split tells which was the last.
    if (this.done < this.total) this.report?.(this.done, this.total);
  }

  finish(): void {
    this.report?.(this.done, this.done);
  }
}
