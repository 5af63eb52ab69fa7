// `audio=copy`. The cuts are planned from a list of the track's packets, which an MP4 has in its index. For any other
// file, ffmpeg makes the list in one pass and copies the packets in a second.
import { writeFile } from 'node:fs/promises';
import { ignore } from '../../async/deadline.js';
import { settleAll } from '../../async/in-parallel.js';
import type { CutOptions, Plan } from '../cut-stream.js';
import { type AudioTrack, isMono, probe } from '../ffmpeg/probe.js';
import type { Job } from '../ffmpeg/run-ffmpeg.js';
import { readSoundIndex, type SoundIndex } from '../mp4/sound-index.js';
import { m4aOf } from '../mp4/write-m4a.js';
import { seekToPause } from '../pauses.js';
import { hasOpposedChannels } from '../phase.js';
import type { Recording } from '../recording.js';
import { containerFor, M4A } from './containers.js';
import { copiedCuts } from './copy-track.js';
import { listPackets, type Packets } from './packets.js';
import { planStretches, type Stretch } from './stretches.js';

type CopyOptions = CutOptions & { workDir: string };

interface Copying {
  job: Job;
  recording: Recording;
  options: CopyOptions;
  /** Still under way, so that the slower work of each plan can start beside it. */
  probing: Promise<AudioTrack>;
}

/** There is no `copy` when the track has to be encoded instead. */
export async function planCopy(
  job: Job,
  recording: Recording,
  options: CopyOptions,
): Promise<{ track: AudioTrack; copy?: Plan }> {
  const copying = { job, recording, options, probing: probe(job, recording.url, 'header') };
  const planning = readSoundIndex(recording).then((index) =>
    index ? fromIndex(copying, index) : fromListing(copying),
  );
  const [track, copy] = await settleAll([copying.probing, planning]);
  return { track, copy };
}

async function fromIndex(copying: Copying, index: SoundIndex): Promise<Plan | undefined> {
  const { job, recording, probing } = copying;
  const [track, isOpposed] = await settleAll([probing, hasOpposedChannels(job, recording.url, index.times.at(-1)!)]);
  if (isOpposed) return undefined;
  // An index describes MP3 as it does AAC. And ffmpeg counts a chunk's warm-up in samples, so on a faster clock it
  // would skip real sound.
  if (track.codec !== 'aac' || track.startSeconds > 0 || index.timescale > track.sampleRate)
    return fromListing(copying, { isPhaseChecked: true });
  const { extension, mimeType } = M4A;
  const cuts = (await stretchesOf(copying, index)).map((stretch, number) => {
    const save = (path: string): Promise<void> => writeFile(path, m4aOf(recording, index, stretch));
    return { index: number, offset: stretch.offset, duration: stretch.duration, extension, mimeType, save };
  });
  return { chunkCount: cuts.length, cuts };
}

async function fromListing(copying: Copying, { isPhaseChecked = false } = {}): Promise<Plan | undefined> {
  const { job, options, probing } = copying;
  const { url } = copying.recording;
  const unneeded = new AbortController();
  const listing = listPackets({ ...job, signal: AbortSignal.any([job.signal, unneeded.signal]) }, url);
  const ended = listing.catch(ignore);
  try {
    const track = await probing;
    const container = containerFor(track);
    if (!container) return undefined;
    if (!isPhaseChecked && !isMono(track) && (await hasOpposedChannels(job, url, track.expectedSeconds)))
      return undefined;
    const packets = await listing;
    if (!packets) return undefined;
    const stretches = await stretchesOf(copying, packets);
    const cuts = copiedCuts(job, url, { container, stretches, packetSizes: packets.sizes }, options.workDir);
    return { chunkCount: stretches.length, cuts };
  } finally {
    unneeded.abort();
    await ended;
  }
}

async function stretchesOf({ job, recording, options, probing }: Copying, packets: Packets): Promise<Stretch[]> {
  return planStretches(packets, {
    startSeconds: (await probing).startSeconds,
    chunkSeconds: options.chunkSeconds,
    moveCut: options.splitOnSilence ? (chunk) => seekToPause(job, recording.url, chunk) : undefined,
  });
}
