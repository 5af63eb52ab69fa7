// Stands in for OCR: notes each piece in a log, and holds it until its gate file exists, if it has one.
import { appendFileSync, existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { serveJobs } from '#lib/documents/isolation/serve-jobs.js';
import { ServiceError } from '#lib/errors.js';

const models = [];

serveJobs(async ({ name, log, gate, megabytes }) => {
  if (megabytes) {
    models.push(Buffer.alloc(megabytes << 20, 1));
    // The watchdog only looks now and then.
    if (models.length > 1) await sleep(60_000);
  }
  appendFileSync(log, `${name}\n`);
  if (name === 'crash') process.kill(process.pid, 'SIGSEGV');
  if (name === 'refuse') throw new ServiceError('limit_exceeded', 'too much');
  while (gate && !existsSync(gate)) await sleep(10);
  return { name, pid: process.pid };
});
