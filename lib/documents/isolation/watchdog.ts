// A thread of its own, because a reader that loops or sits in native code never yields the main one.
import { rmSync, writeSync } from 'node:fs';
import { workerData } from 'node:worker_threads';
import { OUT_OF_MEMORY, type WorkerSetup } from './protocol.js';

const INTERVAL_MS = 50;
const STDERR = 2;
const { parentPid, memoryBytes, scratch } = workerData as WorkerSetup;

function isOrphan(): boolean {
  try {
    // Windows keeps reporting a dead parent's id, so ask after the process as well.
    process.kill(parentPid, 0);
    return process.ppid !== parentPid;
  } catch {
    return true;
  }
}

function dieAfter(lastAct: () => void): void {
  try {
    lastAct();
  } finally {
    process.kill(process.pid, 'SIGKILL');
  }
}

setInterval(() => {
  if (isOrphan()) dieAfter(() => rmSync(scratch, { recursive: true, force: true }));
  if (process.memoryUsage.rss() > memoryBytes) dieAfter(() => writeSync(STDERR, OUT_OF_MEMORY));
}, INTERVAL_MS);
