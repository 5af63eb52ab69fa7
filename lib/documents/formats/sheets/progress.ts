import type { ReadContext } from '../../types.js';

const STEP = 1024 * 1024;

/** Turns counts of bytes read into a report for each megabyte. */
export function byteProgress(context: ReadContext, total: number): (count: number) => void {
  let [done, reported] = [0, 0];
  return (count) => {
    done += count;
    if (done - reported < STEP) return;
    reported = done;
    context.progress(Math.min(done, total), total);
  };
}
