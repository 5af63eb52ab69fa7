import { setFlagsFromString } from 'node:v8';

/**
 * For a process that is the service's own. Its heap is small and the bytes that pass through it are many, so by its
 * usual rule V8 would collect the whole heap after every 7 MB of a transfer. This lets the heap triple first, which is
 * within the range that V8 chooses from by itself.
 */
export function collectGarbageLessOften(): void {
  setFlagsFromString('--heap-growing-percent=200');
}
