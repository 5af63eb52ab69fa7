import { isArrayBuffer } from 'node:util/types';

const nowhere = new MessageChannel().port1;
nowhere.close();

/**
 * Gives a buffer's memory back now, which leaves it empty. Left to the garbage collector, hundreds of megabytes of
 * short-lived buffers cause one full collection after another. A part of a larger buffer is left alone.
 */
export function freeBuffer({ buffer, byteLength }: Uint8Array): void {
  // Memory that is sent to a closed port is dropped. Node 20 has no `ArrayBuffer.transfer`.
  if (isArrayBuffer(buffer) && byteLength === buffer.byteLength) nowhere.postMessage(undefined, [buffer]);
}
