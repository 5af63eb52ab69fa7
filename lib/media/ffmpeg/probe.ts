import { settleAll } from '../../async/in-parallel.js';
import { hasCode } from '../../errors.js';
import { mediaError } from '../media-error.js';
import { type InputUrl, measureCommand, probeCommand } from './commands.js';
import { type Job, runFfmpeg } from './run-ffmpeg.js';

/** The first audio track of a recording. */
export interface AudioTrack {
  /** As ffmpeg names them: `aac`, `opus` ... and `mov`, `matroska` ... */
  codec: string;
  container: string;
  sampleRate: number;
  /** As ffmpeg names it: `mono`, `5.1(side)`, `10 channels` ... */
  layout: string;
  /** How long after the picture the sound begins. */
  startSeconds: number;
  /** Good enough to plan with; only decoding gives the true length. */
  expectedSeconds: number;
}

/** Sound that starts less than this after the picture only shows a codec's own delay. */
const LATE_START_SECONDS = 0.1;

interface Description {
  /** Absent until ffmpeg has opened the file. */
  container?: string;
  audioTracks: string[];
  declaredSeconds?: number;
  guessedLength?: boolean;
  hasPicture?: boolean;
}

/**
 * Whose word is taken for the length. With `header` the file is read through only if it declares none, and with
 * `index` (of an MP4) also if there is a picture, which may run on after the sound. With `nobody` it always is.
 */
export type Trusted = 'header' | 'index' | 'nobody';

export async function probe(job: Job, url: InputUrl, trusted: Trusted): Promise<AudioTrack> {
  const measuring = trusted === 'nobody' ? measure(job, url) : undefined;
  const [found] = await settleAll([describe(job, url), measuring]);
  const isInDoubt = found.guessedLength || !found.declaredSeconds || (trusted === 'index' && found.hasPicture);
  const measuredSeconds = await (measuring ?? (isInDoubt ? measure(job, url) : undefined));

  const [, sampleRate, layout] = /, (\d+) Hz, ([^,]+)/.exec(found.audioTracks[0] ?? '') ?? [];
  if (!sampleRate || !layout) throw mediaError('media_undecodable', 'its audio track is empty or damaged');
  if (found.audioTracks.length > 1) {
    job.warn(`The recording has ${found.audioTracks.length} audio tracks; only the first was used.`);
  }
  return {
    codec: /Audio: (\w+)/.exec(found.audioTracks[0]!)?.[1] ?? '',
    container: found.container ?? '',
    sampleRate: Number(sampleRate),
    layout,
    startSeconds: firstPacketSeconds(found.packets),
    expectedSeconds: measuredSeconds || (found.declaredSeconds ?? 0),
  };
}

export function isMono({ layout }: AudioTrack): boolean {
  return /^(mono|1 channels)/.test(layout);
}

async function describe(job: Job, url: InputUrl): Promise<Description & { packets: string }> {
  const found: Description = { audioTracks: [] };
  let inInput = false;
  const onLog = (line: string): void => {
    if (/^(Input|Output) #0/.test(line)) inInput = line.startsWith('Input');
    found.container ??= /^Input #0, (\w+)/.exec(line)?.[1];
    if (inInput && /^ {2,4}Stream #0:\d+\S*: Audio: /.test(line)) found.audioTracks.push(line);
    if (inInput && /^ {2,4}Stream #0:\d+\S*: Video: (?!.*attached pic)/.test(line)) found.hasPicture = true;
    if (line.includes('Estimating duration from bitrate')) found.guessedLength = true;
    found.declaredSeconds ??= clockSeconds(/^ {2}Duration: ([\d:.]+)/.exec(line)?.[1]);
  };
  try {
    const packets = await runFfmpeg(job, probeCommand(url), { onLog });
    return { ...found, packets: packets.toString() };
  } catch (error) {
    if (hasCode(error, 'media_undecodable') && found.container && found.audioTracks.length === 0) {
      throw mediaError('media_no_audio', 'it has no audio track');
    }
    throw error;
  }
}

async function measure(job: Job, url: InputUrl): Promise<number> {
  let seconds = 0;
  const onLog = (line: string): boolean => {
    const reached = clockSeconds(/^out_time=([\d:.]+)/.exec(line)?.[1]) ?? 0;
    if (reached <= seconds) return false;
    seconds = reached;
    return true;
  };
  await runFfmpeg(job, measureCommand(url), { onLog });
  return seconds;
}

function clockSeconds(clock: string | undefined): number | undefined {
  return clock?.split(':').reduce((seconds, part) => seconds * 60 + Number(part), 0);
}

/** Reads `framecrc` output: a time base, then `stream, dts, pts, ...` for each packet. */
function firstPacketSeconds(packets: string): number {
  const [, numerator, denominator] = /^#tb 0: (\d+)\/(\d+)/m.exec(packets) ?? [];
  const pts = /^0, +-?\d+, +(\d+),/m.exec(packets)?.[1];
  const seconds = (Number(pts) * Number(numerator)) / Number(denominator);
  return seconds > LATE_START_SECONDS ? seconds : 0;
}
