import { hasCode } from '../../errors.js';
import { type InputUrl, listPacketsCommand } from '../ffmpeg/commands.js';
import { type Job, streamFfmpeg, tellsOfDamage } from '../ffmpeg/run-ffmpeg.js';

/** The packets of a track: the smallest pieces into which it can be cut without decoding. */
export interface Packets {
  /** When each begins, in seconds, and last of all when the track ends. */
  times: ArrayLike<number>;
  sizes: ArrayLike<number>;
}

type ListedPackets = Record<keyof Packets, number[]>;

const TIME_BASE = /^#tb 0: (\d+)\/(\d+)/m;
/** `stream, dts, pts, duration, size, checksum`, and sometimes flags and side data. */
const PACKET = /^0, +-?\d+, +(-?\d+), +(\d+), +(\d+), \w+(.*)/gm;
/** Side data longer than the 10 bytes of a note to skip samples is a new set-up for the decoder, or the tags of another file joined on. */
const NEW_SETUP = /S=.*, +\d{2,}(?<! 10), 0x/;
/** Encoders lead in with less than this. More is sound that an editor has cut off, but left in the file. */
export const LONGEST_LEAD_IN_SECONDS = 0.25;
/** Containers round their clocks, and browsers' clocks wander a little. */
export const CLOCK_SLACK_SECONDS = 0.1;
/** MP4 shows a gap as a packet that lasts long. No codec's own do, short of FLAC at a telephone's sample rate. */
export const LONGEST_PACKET_SECONDS = 0.6;

/** Undefined if the track is damaged, or its clock has gaps or jumps: only decoding gives true offsets then. */
export async function listPackets(job: Job, url: InputUrl): Promise<ListedPackets | undefined> {
  const packets: ListedPackets = { times: [], sizes: [] };
  let isRegular = true;
  let tick = NaN;
  let end: number | undefined;
  let rest = '';
  const onLog = (line: string): void => void (isRegular &&= !tellsOfDamage(line));
  try {
    for await (const bytes of streamFfmpeg(job, listPacketsCommand(url), { onLog })) {
      const text = rest + bytes.toString('latin1');
      const lines = text.slice(0, text.lastIndexOf('\n') + 1);
      rest = text.slice(lines.length);
      tick ||= tickIn(lines);
      for (const [, pts, duration, size, extras] of lines.matchAll(PACKET)) {
        const time = Number(pts) * tick;
        if (end === undefined) isRegular &&= time >= -LONGEST_LEAD_IN_SECONDS;
        else
          isRegular &&=
            Math.abs(time - end) <= CLOCK_SLACK_SECONDS && time > packets.times.at(-1)! && !NEW_SETUP.test(extras!);
        end = time + Math.min(Number(duration) * tick, LONGEST_PACKET_SECONDS);
        packets.times.push(time);
        packets.sizes.push(Number(size));
      }
      if (!isRegular) return undefined;
    }
  } catch (error) {
    if (hasCode(error, 'media_undecodable')) return undefined;
    throw error;
  }
  if (!isRegular || !end || end <= 0) return undefined;
  packets.times.push(end);
  return packets;
}

function tickIn(lines: string): number {
  const [, numerator, denominator] = TIME_BASE.exec(lines) ?? [];
  return Number(numerator) / Number(denominator);
}
