// Stands in for OCR: notes each piece in a log, and holds it until its gate file exists, if it has one.
import { appendFileSync, existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { serveJobs } from '#lib/documents/isolation/serve-jobs.js';
import { ServiceError } from '#lib/errors.js';

serveJobs(async ({ name, log, gate }) => {
  appendFileSync(log, `${name}\n`);
  if (name === 'crash') process.kill(process.pid, 'SIGSEGV');
  if (name === 'refuse') throw new ServiceError('limit_exceeded', 'too much');
  while (gate && !existsSync(gate)) await sleep(10);
  return { name, pid: process.pid };
});
