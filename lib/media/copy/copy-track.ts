// `audio=copy`. One pass over the track lists its packets, from which the cuts are planned; a second copies them.
import { existsSync } from 'node:fs';
import { mkdtemp, rename, rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { ignore } from '../../async/deadline.js';
import type { Cut, CutOptions } from '../cut-stream.js';
import { type InputUrl, segmentCommand } from '../ffmpeg/commands.js';
import { type AudioTrack, isMono, probe } from '../ffmpeg/probe.js';
import { type Job, streamFfmpeg } from '../ffmpeg/run-ffmpeg.js';
import { mediaError } from '../media-error.js';
import { seekToPause } from '../pauses.js';
import { hasOpposedChannels } from '../phase.js';
import { type AudioType, MP3 } from '../types.js';
import { renumberFlac } from './flac.js';
import { listPackets } from './packets.js';
import { planStretches, type Stretch } from './stretches.js';

interface Container extends AudioType {
  muxer: string;
}

interface CopyPlan {
  container: Container;
  stretches: Stretch[];
  packetSizes: number[];
}

const OGG = { muxer: 'ogg', extension: '.ogg', mimeType: 'audio/ogg' };
const WEBM = { muxer: 'webm', extension: '.webm', mimeType: 'audio/webm' };
const FLAC = { muxer: 'flac', extension: '.flac', mimeType: 'audio/flac' };

/** The codecs that transcribers accept, each in a container that they know. */
const CONTAINERS = new Map<string, Container>([
  ['aac', { muxer: 'mp4', extension: '.m4a', mimeType: 'audio/mp4' }],
  ['opus', OGG],
  // Not Ogg: when the bundled ffmpeg cuts Vorbis into that, it garbles the header of the first file.
  ['vorbis', WEBM],
  ['flac', FLAC],
  ['mp3', { muxer: 'mp3', ...MP3 }],
]);

function containerFor({ codec, container }: AudioTrack): Container | undefined {
  // A bare MP3 comes this far only if its frames were found to be damaged, or to change format.
  if (container === 'mp3') return undefined;
  const usual = CONTAINERS.get(codec);
  // Ogg counts samples, which the milliseconds of Matroska are too coarse to give.
  return usual === OGG && container === 'matroska' ? WEBM : usual;
}

/** There is no `copy` when the track has to be encoded instead. */
export async function planCopy(
  job: Job,
  url: InputUrl,
  options: CutOptions,
): Promise<{ track: AudioTrack; copy?: CopyPlan }> {
  // Listing takes longest, so it starts before the codec is known.
  const unneeded = new AbortController();
  const listing = listPackets({ ...job, signal: AbortSignal.any([job.signal, unneeded.signal]) }, url);
  const ended = listing.catch(ignore);
  try {
    const track = await probe(job, url, 'header');
    const container = containerFor(track);
    if (!container || (!isMono(track) && (await hasOpposedChannels(job, url, track.expectedSeconds)))) return { track };
    const packets = await listing;
    if (!packets) return { track };
    const stretches = await planStretches(packets, {
      startSeconds: track.startSeconds,
      chunkSeconds: options.chunkSeconds,
      moveCut: options.splitOnSilence ? (chunk) => seekToPause(job, url, chunk) : undefined,
    });
    return { track, copy: { container, stretches, packetSizes: packets.sizes } };
  } finally {
    unneeded.abort();
    await ended;
  }
}

/** Each cut must be saved before the next is asked for. */
export async function* copiedCuts(job: Job, url: InputUrl, plan: CopyPlan, workDir: string): AsyncGenerator<Cut> {
  const { stretches, packetSizes, container } = plan;
  const { muxer, extension, mimeType } = container;
  const folder = await mkdtemp(resolve(workDir, 'copy-'));
  const fileOf = (index: number): string => join(folder, String(index));
  function cutOf(index: number): Cut {
    const { first, end, offset, duration } = stretches[index]!;
    async function save(path: string): Promise<void> {
      if (container === FLAC) await renumberFlac(fileOf(index), packetSizes.slice(first, end));
      await rename(fileOf(index), path);
    }
    return { index, offset, duration, extension, mimeType, save };
  }

  try {
    const pattern = join(folder.replaceAll('%', '%%'), '%d');
    const copying = streamFfmpeg(job, segmentCommand(url, { pattern, muxer, cuts: stretches.map(({ end }) => end) }));
    let index = 0;
    try {
      // A file is complete once ffmpeg has begun the next.
      while (!(await copying.next()).done) while (existsSync(fileOf(index + 1))) yield cutOf(index++);
    } finally {
      await copying.return(undefined);
    }
    if (!existsSync(fileOf(stretches.length - 1)) || existsSync(fileOf(stretches.length))) {
      throw mediaError('media_undecodable', 'its audio track could not be copied; try audio=speech');
    }
    while (index < stretches.length) yield cutOf(index++);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
