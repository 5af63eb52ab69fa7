import { rmSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import { explainFullDisk } from './full-disk.js';
import { beginHandingOut, receiveAnswer } from './hand-out.js';
import { type Failure, failureOf, type ParentMessage, type WorkerMessage, type WorkerSetup } from './protocol.js';
import { partsOf } from './result-parts.js';

type Progress = (done: number, total: number) => void;

const PROGRESS_INTERVAL_MS = 50;

/** Resolves once the message has left, so that a large result does not pile up in this process. */
function send(message: WorkerMessage): Promise<void> {
  return new Promise((resolve) => process.send?.(message, () => resolve()));
}

function throttledProgress(): Progress {
  let sentAt = -Infinity;
  return (done, total) => {
    if (done < total && performance.now() - sentAt < PROGRESS_INTERVAL_MS) return;
    sentAt = performance.now();
    void send({ type: 'progress', done, total });
  };
}

async function answer(work: () => Promise<unknown>): Promise<void> {
  let failure: Failure | undefined;
  try {
    for (const part of partsOf(await work())) await send({ type: 'part', part });
  } catch (error) {
    failure = failureOf(explainFullDisk(error));
  }
  await send({ type: 'ended', failure, residentBytes: process.memoryUsage.rss() });
}

/** Makes this process a worker of the pool, running each job it is sent through `work`. */
export function serveJobs<Job>(work: (job: Job, progress: Progress) => Promise<unknown>): void {
  const setup = JSON.parse(process.argv[2]!) as WorkerSetup;
  new Worker(new URL('./watchdog.js', import.meta.url), { workerData: setup }).unref();

  // Ctrl-C reaches the whole process group, but it is the parent that decides whether running jobs may finish.
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => {});
  process.on('exit', () => rmSync(setup.scratch, { recursive: true, force: true }));
  process.on('disconnect', () => process.exit());
  if (!process.connected) process.exit();

  process.on('message', (message: ParentMessage) => {
    if (message.type !== 'job') return receiveAnswer(message);
    beginHandingOut(message.piecesAtOnce);
    void answer(() => work(message.job as Job, throttledProgress()));
  });
}
