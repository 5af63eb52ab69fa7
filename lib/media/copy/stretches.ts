import { MEDIA_LIMITS } from '../../limits.js';
import { mustBeWithinChunkLimit } from '../cut-stream.js';
import type { Packets } from './packets.js';

/** The packets of one chunk, from `first` up to `end`, and its place in the recording in seconds. */
export interface Stretch {
  first: number;
  end: number;
  offset: number;
  duration: number;
}

interface Rules {
  /** Where the first chunk begins. Packets before it are the codec's lead-in. */
  startSeconds: number;
  chunkSeconds: number;
  /** Gives a better time for a cut, no later than `end`. */
  moveCut?(this: void, chunk: { start: number; end: number }): Promise<number>;
}

/** What a container adds to each packet, at most. */
const PACKET_OVERHEAD_BYTES = 16;

/** Makes each chunk as long as its limits in seconds and in bytes allow. */
export async function planStretches({ times, sizes }: Packets, rules: Rules): Promise<Stretch[]> {
  const count = sizes.length;
  const millisecondsAt = (packet: number): number =>
    Math.round((packet === 0 ? rules.startSeconds : times[packet]!) * 1000);
  const stretches: Stretch[] = [];
  for (let first = 0; first < count;) {
    mustBeWithinChunkLimit(stretches.length + 1);
    const offset = millisecondsAt(first);
    let end = first + 1;
    for (let bytes = sizes[first]!; end < count; end++) {
      bytes += sizes[end]! + PACKET_OVERHEAD_BYTES;
      if (bytes > MEDIA_LIMITS.chunkBytes || millisecondsAt(end + 1) - offset > rules.chunkSeconds * 1000) break;
    }
    if (times[count]! - times[end]! < MEDIA_LIMITS.minTailSeconds) end = count;
    if (end < count && rules.moveCut) {
      const cut = await rules.moveCut({ start: offset / 1000, end: times[end]! });
      while (end > first + 1 && times[end]! - cut > cut - times[end - 1]!) end--;
    }
    stretches.push({ first, end, offset: offset / 1000, duration: (millisecondsAt(end) - offset) / 1000 });
    first = end;
  }
  return stretches;
}
