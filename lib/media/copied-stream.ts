import type { Job } from './ffmpeg/run-ffmpeg.js';
import { FrameReader } from './mp3/frame-reader.js';
import { DECODER_DELAY, type Frame, isInPhase, type Mp3Stream } from './mp3/frames.js';
import { readInfoFrame, type Trim } from './mp3/info-frame.js';
import { hasOpposedChannels } from './phase.js';
import type { Profile } from './profiles.js';
import type { Recording } from './recording.js';

/** A variable rate is judged by its average over this many frames (about a minute), so that no chunk grows too big. */
const FRAMES_AVERAGED = 2300;

/** An MP3 in which fewer frames than this leave the phase open is not worth starting ffmpeg for. */
const OPEN_PHASE_SHARE = 0.1;

/**
 * The recording's own frames, if it is a sound MP3 that the profile accepts as it is. Every frame is checked and
 * counted: a header can be wrong about both rate and length, and joined files change format midway.
 */
export async function copiedStream(job: Job, recording: Recording, profile: Profile): Promise<Mp3Stream | undefined> {
  const [leastKbps, mostKbps] = profile.keepsKbps;
  const reader = new FrameReader();
  let first: Frame | undefined;
  let trim: Trim | undefined;
  let count = 0;
  let excessKbps = 0;
  let peakKbps = 0;
  let ofOpenPhase = 0;
  for await (const piece of recording.bytes()) {
    for (const frame of reader.read(piece)) {
      if (!first && !trim && (trim = readInfoFrame(frame))) continue;
      first ??= frame;
      if (frame.sampleRate !== first.sampleRate || frame.channels !== first.channels) return undefined;
      if (frame.kbps < leastKbps) return undefined;
      if (!isInPhase(frame)) ofOpenPhase++;
      peakKbps = Math.max(peakKbps, frame.kbps);
      excessKbps += frame.kbps - mostKbps;
      if (++count % FRAMES_AVERAGED === 0) {
        if (excessKbps > 0) return undefined;
        excessKbps = 0;
      }
    }
    if (reader.lostSync) return undefined;
  }
  if (!first || excessKbps > 0) return undefined;

  const { leading, trailing } = trim ?? { leading: DECODER_DELAY, trailing: 0 };
  const sampleCount = count * first.samples - leading - trailing;
  if (sampleCount <= 0) return undefined;
  const seconds = sampleCount / first.sampleRate;
  if (ofOpenPhase > count * OPEN_PHASE_SHARE && (await hasOpposedChannels(job, recording.url, seconds)))
    return undefined;
  return {
    sampleRate: first.sampleRate,
    kbps: Math.min(peakKbps, mostKbps),
    expectedSeconds: seconds,
    batches: framesOf(recording, trim ? 1 : 0),
    leadingSamples: leading,
    sampleCount: () => sampleCount,
  };
}

async function* framesOf(recording: Recording, skipped: number): AsyncGenerator<Frame[]> {
  const reader = new FrameReader();
  for await (const piece of recording.bytes()) {
    const frames = reader.read(piece);
    skipped -= frames.splice(0, skipped).length;
    yield frames;
  }
}
