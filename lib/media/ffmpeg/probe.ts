import { hasCode } from '../../errors.js';
import { mediaError } from '../media-error.js';
import { type InputUrl, probeCommand } from './commands.js';
import { type Job, runFfmpeg } from './run-ffmpeg.js';

/** The first audio track of a recording. */
export interface AudioTrack {
  sampleRate: number;
  /** As ffmpeg names it: `mono`, `5.1(side)`, `10 channels` ... */
  layout: string;
  /** How long after the picture the sound begins. */
  startSeconds: number;
  /** Good enough to plan with; only decoding gives the true length. */
  expectedSeconds: number;
}

interface Description {
  opened: boolean;
  audioTracks: string[];
  declaredSeconds?: number;
  measuredSeconds?: number;
  guessedLength?: boolean;
}

export async function probe(job: Job, url: InputUrl): Promise<AudioTrack> {
  // Headers lie about length, so a local file is read through. A remote one is, only if it declares none.
  const local = url.startsWith('file:');
  let found = await describe(job, url, local);
  if (!local && (found.guessedLength || !found.declaredSeconds)) found = await describe(job, url, true);

  const [, sampleRate, layout] = /, (\d+) Hz, ([^,]+)/.exec(found.audioTracks[0] ?? '') ?? [];
  if (!sampleRate || !layout) throw mediaError('media_undecodable', 'its audio track is empty or damaged');
  if (found.audioTracks.length > 1) {
    job.warn(`The recording has ${found.audioTracks.length} audio tracks; only the first was used.`);
  }
  return {
    sampleRate: Number(sampleRate),
    layout,
    startSeconds: firstPacketSeconds(found.packets),
    expectedSeconds: found.measuredSeconds ?? found.declaredSeconds ?? 0,
  };
}

async function describe(job: Job, url: InputUrl, measure: boolean): Promise<Description & { packets: string }> {
  const found: Description = { opened: false, audioTracks: [] };
  let inInput = false;
  const onLog = (line: string): boolean => {
    if (/^(Input|Output) #0/.test(line)) inInput = line.startsWith('Input');
    found.opened ||= inInput;
    if (inInput && /^ {2,4}Stream #0:\d+\S*: Audio: /.test(line)) found.audioTracks.push(line);
    if (line.includes('Estimating duration from bitrate')) found.guessedLength = true;
    found.declaredSeconds ??= clockSeconds(/^ {2}Duration: ([\d:.]+)/.exec(line)?.[1]);
    const reached = clockSeconds(/^out_time=([\d:.]+)/.exec(line)?.[1]) ?? 0;
    if (reached <= (found.measuredSeconds ?? 0)) return false;
    found.measuredSeconds = reached;
    return true;
  };
  try {
    const packets = await runFfmpeg(job, probeCommand(url, measure), { onLog });
    return { ...found, packets: packets.toString() };
  } catch (error) {
    if (hasCode(error, 'media_undecodable') && found.opened && found.audioTracks.length === 0) {
      throw mediaError('media_no_audio', 'it has no audio track');
    }
    throw error;
  }
}

function clockSeconds(clock: string | undefined): number | undefined {
  return clock?.split(':').reduce((seconds, part) => seconds * 60 + Number(part), 0);
}

/** Reads `framecrc` output: a time base, then `stream, dts, pts, ...` for each packet. */
function firstPacketSeconds(packets: string): number {
  const [, numerator, denominator] = /^#tb 0: (\d+)\/(\d+)/m.exec(packets) ?? [];
  const pts = /^0, +-?\d+, +(\d+),/m.exec(packets)?.[1];
  return (Number(pts) * Number(numerator)) / Number(denominator) || 0;
}
