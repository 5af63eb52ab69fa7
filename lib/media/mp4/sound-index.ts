// Reads where an MP4's packets of sound lie. The libraries for this make an object of every packet, of the picture
// too, which for a long recording takes seconds of the main thread and hundreds of megabytes.
import { LONGEST_LEAD_IN_SECONDS, LONGEST_PACKET_SECONDS, CLOCK_SLACK_SECONDS, type Packets } from '../copy/packets.js';
import type { Recording } from '../recording.js';
import { boxAt, boxesIn, headerOf, LONGEST_HEADER, wideField } from './boxes.js';

/** The first sound track of an MP4. */
export interface SoundIndex extends Packets {
  times: Float64Array;
  sizes: Uint32Array;
  /** Where each packet begins in the file, in rising order. */
  positions: Float64Array;
  /** How often the track's clock ticks in a second. */
  timescale: number;
  /** The content of the `stsd` box, which sets up a decoder. */
  description: Buffer;
}

/** The index is held in memory. These allow a film of several hours, and half a day of sound. */
const LARGEST_INDEX_BYTES = 32 * 2 ** 20;
const MOST_PACKETS = 2_000_000;
/** AAC takes at most 768 bytes a channel. */
const LARGEST_PACKET_BYTES = 65_536;
/** Looking at a box of a stored file may cost a download. Ordinary files have under five before the index. */
const MOST_BOXES_BEFORE_INDEX = 16;
/** With a faster clock, the length of a chunk would not fit in 32 bits. */
const FASTEST_TIMESCALE = 1_000_000;
const NORMAL_RATE = 0x10000;
const DATA_IS_IN_THIS_FILE = 1;

/**
 * Undefined for all but a whole MP4 of the ordinary kind. Fragments, cuts made by an editor, a late start, gaps,
 * encryption, QuickTime's own descriptions and damage are all left to ffmpeg.
 */
export async function readSoundIndex(recording: Recording): Promise<SoundIndex | undefined> {
  try {
    const movie = await movieBox(recording);
    return movie && !boxAt(movie, 'mvex') ? firstSoundTrack(movie, recording.size) : undefined;
  } catch (error) {
    // A box or a table is shorter than it says.
    if ((error as Error).name === 'RangeError') return undefined;
    throw error;
  }
}

async function movieBox(recording: Recording): Promise<Buffer | undefined> {
  for (let at = 0, count = 0; at < recording.size && count <= MOST_BOXES_BEFORE_INDEX; count++) {
    const { type, headerLength, length } = headerOf(await recording.read(at, LONGEST_HEADER), recording.size - at);
    if (at === 0 && type !== 'ftyp') break;
    if (type === 'moov')
      return length > LARGEST_INDEX_BYTES ? undefined : recording.read(at + headerLength, length - headerLength);
    at += length;
  }
  return undefined;
}

function firstSoundTrack(movie: Buffer, fileSize: number): SoundIndex | undefined {
  const isSound = (track: Buffer): boolean => boxAt(track, 'mdia', 'hdlr')?.toString('latin1', 8, 12) === 'soun';
  const track = [...boxesIn(movie, 'trak')].find(isSound);
  const media = boxAt(track, 'mdia', 'minf');
  const tables = boxAt(media, 'stbl');
  const description = boxAt(tables, 'stsd');
  if (!tables || !description || !isPlainSound(description) || !holdsItsData(media) || boxAt(tables, 'ctts'))
    return undefined;

  const timescale = timescaleIn(boxAt(track, 'mdia', 'mdhd'));
  const edit = soleEdit(boxAt(track, 'edts', 'elst'), timescaleIn(boxAt(movie, 'mvhd')));
  const sizes = packetSizes(tables);
  if (!edit || !sizes || !(timescale > 0 && timescale <= FASTEST_TIMESCALE)) return undefined;
  if (!(edit.leadIn >= 0 && edit.leadIn <= LONGEST_LEAD_IN_SECONDS * timescale)) return undefined;

  const times = packetTimes(tables, sizes.length, timescale, edit.leadIn);
  const positions = packetPositions(tables, sizes, fileSize);
  const seconds = times?.at(-1) ?? 0;
  if (!times || !positions || !(seconds > 0 && seconds <= edit.seconds + CLOCK_SLACK_SECONDS)) return undefined;
  // A copy, so that the rest of the index can be freed.
  return { times, sizes, positions, timescale, description: Buffer.from(description) };
}

/** One description, of MPEG-4 sound, in the form of version 0 that every player knows. */
function isPlainSound(description: Buffer): boolean {
  return description.readUInt32BE(4) === 1 && boxAt(description.subarray(8), 'mp4a')?.readUInt16BE(8) === 0;
}

function holdsItsData(media: Buffer | undefined): boolean {
  const references = boxAt(media, 'dinf', 'dref');
  return references?.readUInt32BE(4) === 1 && references.readUInt32BE(16) === DATA_IS_IN_THIS_FILE;
}

function timescaleIn(header: Buffer | undefined): number {
  return header?.readUInt32BE(header[0] === 1 ? 20 : 12) ?? NaN;
}

/** Encoders write one edit, which skips their lead-in (in the track's ticks) and plays the rest. */
function soleEdit(list: Buffer | undefined, movieTimescale: number): { leadIn: number; seconds: number } | undefined {
  if (!list) return { leadIn: 0, seconds: Infinity };
  if (list.readUInt32BE(4) !== 1 || list.readUInt32BE(list[0] === 1 ? 24 : 16) !== NORMAL_RATE) return undefined;
  return { leadIn: wideField(list, 12, 16), seconds: wideField(list, 8, 8) / movieTimescale };
}

function packetSizes(tables: Buffer): Uint32Array | undefined {
  const table = boxAt(tables, 'stsz');
  if (!table) return undefined;
  const [sharedSize, count] = [table.readUInt32BE(4), table.readUInt32BE(8)];
  if (count > MOST_PACKETS) return undefined;
  const sizes = new Uint32Array(count);
  for (let packet = 0; packet < count; packet++) {
    sizes[packet] = sharedSize || table.readUInt32BE(12 + 4 * packet);
    if (!(sizes[packet]! > 0 && sizes[packet]! <= LARGEST_PACKET_BYTES)) return undefined;
  }
  return sizes;
}

/** The table holds runs of packets that last equally long. */
function packetTimes(tables: Buffer, count: number, timescale: number, leadIn: number): Float64Array | undefined {
  const table = boxAt(tables, 'stts');
  if (!table) return undefined;
  const times = new Float64Array(count + 1);
  let packet = 0;
  let ticks = -leadIn;
  times[0] = ticks / timescale;
  for (let run = 0, runs = table.readUInt32BE(4); run < runs; run++) {
    const end = packet + table.readUInt32BE(8 + 8 * run);
    const duration = table.readUInt32BE(12 + 8 * run);
    if (end > count || duration === 0 || duration > LONGEST_PACKET_SECONDS * timescale) return undefined;
    while (packet < end) times[++packet] = (ticks += duration) / timescale;
  }
  return packet === count ? times : undefined;
}

/** Packets lie end to end in groups. One table says where each group begins, another how many packets it has. */
function packetPositions(tables: Buffer, sizes: Uint32Array, fileSize: number): Float64Array | undefined {
  const wideStarts = boxAt(tables, 'co64');
  const starts = wideStarts ?? boxAt(tables, 'stco');
  const runs = boxAt(tables, 'stsc');
  if (!starts || !runs) return undefined;
  const positions = new Float64Array(sizes.length);
  const runCount = runs.readUInt32BE(4);
  let [packet, run, packetsInGroup, end] = [0, 0, 0, 0];
  for (let group = 0, groups = starts.readUInt32BE(4); group < groups; group++) {
    if (run < runCount && runs.readUInt32BE(8 + 12 * run) === group + 1)
      packetsInGroup = runs.readUInt32BE(12 + 12 * run++);
    const start = wideStarts ? Number(starts.readBigUInt64BE(8 + 8 * group)) : starts.readUInt32BE(8 + 4 * group);
    if (start < end || packet + packetsInGroup > sizes.length) return undefined;
    end = start;
    for (let left = packetsInGroup; left > 0; left--) {
      positions[packet] = end;
      end += sizes[packet++]!;
    }
  }
  return packet === sizes.length && run === runCount && end <= fileSize ? positions : undefined;
}
