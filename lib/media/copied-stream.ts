import { ignore } from '../async/deadline.js';
import type { Job } from './ffmpeg/run-ffmpeg.js';
import { FrameReader } from './mp3/frame-reader.js';
import { DECODER_DELAY, type Frame, type Mp3Stream } from './mp3/frames.js';
import { readInfoFrame, type Trim } from './mp3/info-frame.js';
import { hasOpposedChannels } from './phase.js';
import type { Profile } from './profiles.js';
import type { Recording } from './recording.js';

/** A variable rate is judged by its average over this many frames (about a minute), so that no chunk grows too big. */
const FRAMES_AVERAGED = 2300;

/** The recording's own frames, if it is a sound MP3 that the profile accepts as it is. */
export async function copiedStream(job: Job, recording: Recording, profile: Profile): Promise<Mp3Stream | undefined> {
  let opposed: Promise<boolean> | undefined;
  // Listens while the rest of the frames are checked, so it has only the first ones to tell the length by.
  function listenToPhase(opening: Frame[]): void {
    if (opposed || opening[0]?.channels !== 2) return;
    const kbps = opening.reduce((sum, frame) => sum + frame.kbps, 0) / opening.length;
    opposed = hasOpposedChannels(job, recording.url, recording.size / (kbps * 125));
    opposed.catch(ignore);
  }
  const stream = await checkFrames(recording, profile, listenToPhase).finally(() => opposed?.catch(ignore));
  return (await opposed) ? undefined : stream;
}

/** Every frame is checked and counted: a header can be wrong about both rate and length, and joined files change format. */
async function checkFrames(
  recording: Recording,
  { keepsKbps: [leastKbps, mostKbps] }: Profile,
  onAccepted: (frames: Frame[]) => void,
): Promise<Mp3Stream | undefined> {
  const reader = new FrameReader();
  let first: Frame | undefined;
  let trim: Trim | undefined;
  let count = 0;
  let excessKbps = 0;
  let peakKbps = 0;
  for await (const piece of recording.bytes()) {
    const frames = reader.read(piece);
    for (const frame of frames) {
      if (!first && !trim && (trim = readInfoFrame(frame))) continue;
      first ??= frame;
      if (frame.sampleRate !== first.sampleRate || frame.channels !== first.channels) return undefined;
      if (frame.kbps < leastKbps) return undefined;
      peakKbps = Math.max(peakKbps, frame.kbps);
      excessKbps += frame.kbps - mostKbps;
      if (++count % FRAMES_AVERAGED === 0) {
        if (excessKbps > 0) return undefined;
        excessKbps = 0;
      }
    }
    if (reader.lostSync) return undefined;
    onAccepted(frames);
  }
  if (!first || excessKbps > 0) return undefined;

  const { leading, trailing } = trim ?? { leading: DECODER_DELAY, trailing: 0 };
  const sampleCount = count * first.samples - leading - trailing;
  if (sampleCount <= 0) return undefined;
  return {
    sampleRate: first.sampleRate,
    kbps: Math.min(peakKbps, mostKbps),
    expectedSeconds: sampleCount / first.sampleRate,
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
