import type { Stretch } from '../copy/stretches.js';
import type { Recording } from '../recording.js';
import { box, boxHeader } from './boxes.js';
import type { SoundIndex } from './sound-index.js';

/** Each packet of AAC overlaps the one before. These go in front of a chunk, to be decoded but not played. */
const WARM_UP_PACKETS = 2;
/** One read takes in this much of the recording, with whatever picture lies between the packets. */
const READ_BYTES = 2 * 2 ** 20;

/** Version 0 and no flags: how most boxes begin. */
const PLAIN = 0;
const ONE = 0x10000;
const UNTURNED = [ONE, 0, 0, 0, ONE, 0, 0, 0, 0x40000000];
const FULL_VOLUME = 0x01000000;
const ENABLED_IN_MOVIE = 3;
const UNKNOWN_LANGUAGE = 0x55c40000;
const NEEDS_PACKET_BEFORE = Buffer.of(0xff, 0xff);

/** The bytes of an M4A file that plays this stretch. Its index comes first, for readers that take it as a stream. */
export async function* m4aOf(recording: Recording, index: SoundIndex, stretch: Stretch): AsyncGenerator<Buffer> {
  const from = Math.max(0, stretch.first - WARM_UP_PACKETS);
  const soundBytes = index.sizes.subarray(from, stretch.end).reduce((sum, size) => sum + size, 0);
  const opening = (soundAt: number): Buffer =>
    Buffer.concat([
      box('ftyp', 'M4A ', [0], 'M4A isomiso2'),
      movie(index, { ...stretch, from }, soundAt),
      boxHeader('mdat', soundBytes),
    ]);
  yield opening(opening(0).length);
  yield* packetBytes(recording, index, from, stretch.end);
}

function movie(index: SoundIndex, { from, first, end }: Stretch & { from: number }, soundAt: number): Buffer {
  const { times, sizes, timescale, description } = index;
  const ticksAt = (packet: number): number => Math.round(times[packet]! * timescale);
  const playedFrom = Math.max(0, ticksAt(first));
  const played = ticksAt(end) - playedFrom;
  const count = end - from;
  const durations = durationRuns(ticksAt, from, end);
  const tables = box(
    'stbl',
    box('stsd', description),
    box('stts', [PLAIN, durations.length / 2], durations),
    box('stsc', [PLAIN, 1, 1, count, 1]),
    box('stsz', [PLAIN, 0, count], sizes.subarray(from, end)),
    box('stco', [PLAIN, 1, soundAt]),
    // Without these two, Apple's players skip a fixed lead-in of their own.
    box('sgpd', [1 << 24], 'roll', [NEEDS_PACKET_BEFORE.length, 1], NEEDS_PACKET_BEFORE),
    box('sbgp', [PLAIN], 'roll', [1, count, 1]),
  );
  const media = box(
    'mdia',
    box('mdhd', [PLAIN, 0, 0, timescale, ticksAt(end) - ticksAt(from), UNKNOWN_LANGUAGE]),
    box('hdlr', [PLAIN, 0], 'soun', [0, 0, 0], '\0'),
    box('minf', box('smhd', [PLAIN, 0]), box('dinf', box('dref', [PLAIN, 1], box('url ', [1]))), tables),
  );
  const track = box(
    'trak',
    box('tkhd', [ENABLED_IN_MOVIE, 0, 0, 1, 0, played, 0, 0, 0, FULL_VOLUME], UNTURNED, [0, 0]),
    box('edts', box('elst', [PLAIN, 1, played, playedFrom - ticksAt(from), ONE])),
    media,
  );
  const header = box('mvhd', [PLAIN, 0, 0, timescale, played, ONE, FULL_VOLUME, 0, 0], UNTURNED, [0, 0, 0, 0, 0, 0, 2]);
  return box('moov', header, track);
}

/** Pairs of a number of packets and how long each of them lasts. */
function durationRuns(ticksAt: (packet: number) => number, from: number, end: number): number[] {
  const runs: number[] = [];
  for (let packet = from; packet < end; packet++) {
    const duration = ticksAt(packet + 1) - ticksAt(packet);
    if (duration === runs.at(-1)) runs[runs.length - 2]!++;
    else runs.push(1, duration);
  }
  return runs;
}

async function* packetBytes(
  recording: Recording,
  { positions, sizes }: SoundIndex,
  from: number,
  end: number,
): AsyncGenerator<Buffer> {
  const endOf = (packet: number): number => positions[packet]! + sizes[packet]!;
  for (let packet = from; packet < end;) {
    const start = positions[packet]!;
    let last = packet;
    while (last + 1 < end && endOf(last + 1) - start <= READ_BYTES) last++;
    const bytes = await recording.read(start, endOf(last) - start);
    let filled = 0;
    for (; packet <= last; packet++) {
      const at = positions[packet]! - start;
      if (at !== filled) bytes.copyWithin(filled, at, at + sizes[packet]!);
      filled += sizes[packet]!;
    }
    yield bytes.subarray(0, filled);
  }
}
