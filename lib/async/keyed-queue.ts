/** Runs work for one key in order of arrival, within this process. */
export class KeyedQueue {
  private readonly last = new Map<string, Promise<unknown>>();

  /** `work` is handed the error that the turn before it failed with, if it did. */
  run<T>(key: string, work: (previousError: unknown) => Promise<T>): Promise<T> {
    const result = (this.last.get(key) ?? Promise.resolve()).then(work);
    const outcome = result.then(
      () => undefined,
      (error: unknown) => error,
    );
    this.last.set(key, outcome);
    void outcome.then(() => this.last.get(key) === outcome && this.last.delete(key));
    return result;
  }
}
