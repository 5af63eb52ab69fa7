// A real worker whose reader misbehaves as the file's name tells it to.
import { existsSync, writeFileSync } from 'node:fs';
import { getPriority, tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { poolHelpers } from '#lib/documents/isolation/hand-out.js';
import { serveJobs } from '#lib/documents/isolation/serve-jobs.js';
import { ServiceError } from '#lib/errors.js';

const describeProcess = () => ({
  pid: process.pid,
  scratch: tmpdir(),
  env: process.env,
  execArgv: process.execArgv,
  priority: getPriority(),
});
const segfault = () => process.kill(process.pid, 'SIGSEGV');

function hoard(allocate) {
  const kept = [];
  for (;;) kept.push(allocate());
}

const behaviours = {
  describe: describeProcess,
  options: (job) => job.options,
  hang(job, progress) {
    writeFileSync(join(tmpdir(), 'leftover'), 'x');
    progress(0, 1);
    for (;;);
  },
  async crawl(job, progress) {
    for (let step = 1; step <= job.options.steps; step++)
      await sleep(100).then(() => progress(step, job.options.steps));
  },
  async wait({ options }, progress) {
    progress(0, 1);
    while (!existsSync(options.gate)) await sleep(10);
    return process.pid;
  },
  handOut: ({ options }) => Promise.all(options.pieces.map((piece) => poolHelpers().run(piece, piece.name))),
  fillDisk: () => writeFileSync('/dev/full', 'x'),
  crash: segfault,
  crashNatively: (job) => job.nativeReaders && segfault(),
  needNative(job) {
    if (job.nativeReaders) segfault();
    throw new ServiceError('document_unreadable', 'needs a native reader');
  },
  fillHeap: () => hoard(() => new Array(100_000).fill(0.5)),
  fillNativeMemory: () => hoard(() => Buffer.alloc(1 << 20, 1)),
  chatter: () => console.log('noise'),
  bug: () => null.property,
};

serveJobs(async (job, progress) => {
  const result = await behaviours[job.source.filename](job, progress);
  return { text: JSON.stringify(result ?? null), format: 'text', reader: 'unruly', warnings: [] };
});
