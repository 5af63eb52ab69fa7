import { fork, type ChildProcess } from 'node:child_process';
import { lowerPriority } from '../../async/low-priority.js';
import type { WorkerSetup } from './protocol.js';

const MIB = 1024 * 1024;
/** The rest is for buffers and native code. A lower ceiling also makes V8 collect before the watchdog must act. */
const HEAP_SHARE = 0.75;
/** Workers parse strangers' files, so they see none of the service's keys. */
const INHERITED_VARIABLES = /^(?:PATH|HOME|LANG|LC_\w+|TZ|SYSTEMROOT|LD_LIBRARY_PATH|FONTCONFIG_\w+)$/i;

export function spawnWorker(script: URL, setup: WorkerSetup): ChildProcess {
  const inherited = Object.entries(process.env).filter(([name]) => INHERITED_VARIABLES.test(name));
  const { scratch } = setup;
  const child = fork(script, [JSON.stringify(setup)], {
    env: { ...Object.fromEntries(inherited), TMPDIR: scratch, TEMP: scratch, TMP: scratch },
    execArgv: [`--max-old-space-size=${Math.floor((setup.memoryBytes * HEAP_SHARE) / MIB)}`],
    stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    serialization: 'advanced',
  });
  lowerPriority(child);
  return child;
}
