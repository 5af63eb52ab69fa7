/** Enough to hide network latency without starving other requests of sockets. */
const STORAGE_CALLS_AT_ONCE = 8;

/** Like `Promise.all`, but a failure is only reported once everything has settled, so nothing runs on unseen. */
export async function settleAll<T extends readonly unknown[] | []>(
  work: T,
): Promise<{ -readonly [K in keyof T]: Awaited<T[K]> }> {
  await Promise.allSettled(work);
  return Promise.all(work);
}

/** Maps a few items at a time, keeping their order. After a failure no further item is started. */
export async function inParallel<T, R>(items: readonly T[], map: (item: T) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  let next = 0;
  const lane = async (): Promise<void> => {
    try {
      for (let index = next++; index < items.length; index = next++) results[index] = await map(items[index]!);
    } catch (error) {
      next = items.length;
      throw error;
    }
  };
  await settleAll(Array.from({ length: Math.min(STORAGE_CALLS_AT_ONCE, items.length) }, lane));
  return results;
}
