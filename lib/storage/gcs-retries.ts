import { setTimeout as sleep } from 'node:timers/promises';

/** Together these leave time for the calls themselves within the mirror's deadline. */
const PAUSES_MS = [100, 400];
/** An object may be changed once a second, and a sooner change is refused with 429. */
const RATE_PAUSE_MS = 1100;

/** Google asks clients to send a call again after 408, 429, any 5xx or a dropped connection. */
function isPassing(code: unknown): boolean {
  return code === 408 || code === 429 || code === 'ECONNRESET' || (typeof code === 'number' && code >= 500);
}

export async function withRetries<T>(call: () => Promise<T>, signal?: AbortSignal): Promise<T> {
  for (const pauseMs of PAUSES_MS) {
    try {
      return await call();
    } catch (error) {
      const { code, status } = error as { code?: unknown; status?: unknown };
      if (!isPassing(code) && !isPassing(status)) throw error;
      await sleep(code === 429 ? RATE_PAUSE_MS : pauseMs, undefined, { signal });
    }
  }
  return call();
}
