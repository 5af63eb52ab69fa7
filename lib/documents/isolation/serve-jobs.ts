import { rmSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import { messageOf, ServiceError } from '../../errors.js';
import type { Conversion, ReadContext } from '../types.js';
import type { Failure, Job, WorkerMessage, WorkerSetup } from './protocol.js';

const PROGRESS_INTERVAL_MS = 50;

function send(message: WorkerMessage): void {
  process.send?.(message);
}

function throttledProgress(): ReadContext['progress'] {
  let sentAt = -Infinity;
  return (done, total) => {
    if (done < total && performance.now() - sentAt < PROGRESS_INTERVAL_MS) return;
    sentAt = performance.now();
    send({ type: 'progress', done, total });
  };
}

function describe(error: unknown): Failure {
  if (error instanceof ServiceError) return { code: error.code, message: error.message };
  return { message: messageOf(error), stack: (error as Error | undefined)?.stack };
}

/** Makes this process a worker of the pool, running each job it is sent through `convert`. */
export function serveJobs(convert: (job: Job, progress: ReadContext['progress']) => Promise<Conversion>): void {
  const setup = JSON.parse(process.argv[2]!) as WorkerSetup;
  new Worker(new URL('./watchdog.js', import.meta.url), { workerData: setup }).unref();

  // Ctrl-C reaches the whole process group, but it is the parent that decides whether running jobs may finish.
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => {});
  process.on('exit', () => rmSync(setup.scratch, { recursive: true, force: true }));
  process.on('disconnect', () => process.exit());
  if (!process.connected) process.exit();

  process.on('message', (job: Job) => {
    convert(job, throttledProgress()).then(
      (conversion) => send({ type: 'result', conversion, residentBytes: process.memoryUsage.rss() }),
      (error) => send({ type: 'failure', failure: describe(error), residentBytes: process.memoryUsage.rss() }),
    );
  });
}
