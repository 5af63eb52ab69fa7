import type { ChildProcess } from 'node:child_process';
import { constants, setPriority } from 'node:os';

/** Lets the service itself go first whenever it has a request to answer, however busy its children keep the cores. */
export function lowerPriority({ pid }: ChildProcess): void {
  try {
    if (pid) setPriority(pid, constants.priority.PRIORITY_BELOW_NORMAL);
  } catch {
    // Refused when the service itself runs lower still, which the child then inherits.
  }
}
