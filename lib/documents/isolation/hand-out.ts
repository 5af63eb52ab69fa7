// The worker's side of handing pieces of a document back to the pool.
import { errorFrom, type ParentMessage } from './protocol.js';

export interface Helpers {
  /** How many pieces the pool can run at once. */
  size: number;
  run<Output>(input: unknown, digest: string): Promise<Output>;
}

type Answer = Exclude<ParentMessage, { type: 'job' }>;

const awaited = new Map<number, (answer: Answer) => void>();
let current: Helpers | undefined;

/** The pool's other workers, or nothing when this process is not one of the pool's. */
export const poolHelpers = (): Helpers | undefined => current;

export function beginHandingOut(size: number): void {
  let count = 0;
  awaited.clear();
  const run = <Output>(input: unknown, digest: string): Promise<Output> =>
    new Promise((resolve, reject) => {
      const id = count++;
      awaited.set(id, (answer) => {
        if (answer.type === 'piece-done') resolve(answer.output as Output);
        else reject(errorFrom(answer.failure));
      });
      process.send?.({ type: 'piece', piece: { id, digest, input } });
    });
  current = size > 0 ? { size, run } : undefined;
}

export function receiveAnswer(answer: Answer): void {
  awaited.get(answer.id)?.(answer);
  awaited.delete(answer.id);
}
