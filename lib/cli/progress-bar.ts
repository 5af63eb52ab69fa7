import { showStatus } from './terminal.js';

/** Quick work shows no bar at all. */
const QUIET_MS = 700;
const REDRAW_MS = 200;
const WIDTH = 24;

/** Shows `status()` on a terminal while `work` runs. The clock moves even when the work cannot say how far it is. */
export async function withProgressBar<T>(
  status: () => { fraction: number; note?: string },
  work: () => Promise<T>,
): Promise<T> {
  if (!process.stderr.isTTY || process.env.TERM === 'dumb') return work();
  const startedAt = performance.now();
  const timer = setInterval(() => {
    const elapsedMs = performance.now() - startedAt;
    if (elapsedMs < QUIET_MS) return;
    const { fraction, note = '' } = status();
    const bar = '#'.repeat(Math.floor(fraction * WIDTH)).padEnd(WIDTH, '-');
    const line = `[${bar}] ${Math.floor(fraction * 100)}%  ${Math.floor(elapsedMs / 1000)} s  ${note}`;
    // A line that wraps cannot be drawn over.
    showStatus(line.slice(0, (process.stderr.columns || 80) - 1));
  }, REDRAW_MS);
  try {
    return await work();
  } finally {
    clearInterval(timer);
    showStatus('');
  }
}
