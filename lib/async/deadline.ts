/** Settles as `work` does, or rejects with `onTimeout()` after `ms`. The work itself is not stopped. */
export function withDeadline<T>(work: Promise<T>, ms: number, onTimeout: () => Error): Promise<T> {
  return new Promise((resolve, reject) => {
    let settled = false;
    // After a busy spell timers run before I/O; one more turn lets an answer that has already arrived win.
    const timer = setTimeout(() => setImmediate(() => settled || reject(onTimeout())), ms);
    work
      .finally(() => {
        settled = true;
        clearTimeout(timer);
      })
      .then(resolve, reject);
  });
}

/** The deadline on a call to a store. `giveUp` is told when the time is up, to stop the call. */
export function answerWithin<T>(ms: number, call: Promise<T>, giveUp: () => unknown): Promise<T> {
  return withDeadline(call, ms, () => {
    giveUp();
    return new Error('no answer in time');
  });
}

/** Settles as `work` does, or rejects with the signal's reason. The work itself is not stopped. */
export function unlessAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason as Error);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort, { once: true });
    work.finally(() => signal.removeEventListener('abort', abort)).then(resolve, reject);
  });
}

/** For a promise whose failure is either harmless or reported somewhere else. */
export function ignore(): undefined {
  return undefined;
}
