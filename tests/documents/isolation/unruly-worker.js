// A real worker whose reader misbehaves as the file's name tells it to.
import { writeFileSync } from 'node:fs';
import { getPriority, tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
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
