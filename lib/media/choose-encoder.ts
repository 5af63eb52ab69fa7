// Much speech is stored as stereo but came from one microphone. Encoding that sound once is little over half the work,
// and spends 112 kbps on it instead of 64 on each copy.
import { encodeCommand, type PcmFormat } from './ffmpeg/commands.js';
import type { Frame } from './mp3/frames.js';
import { asJointStereo, MONO_KBPS, monoAsStereo, STEREO_KBPS } from './mp3/mono-as-stereo.js';
import type { PcmBlock } from './pcm-blocks.js';
import { channelSums } from './phase.js';

export interface Encoder {
  command: string[];
  /** Turns the frames that ffmpeg made of a block into those of the stream. */
  finish(frames: Frame[]): Frame[];
}

/** Is asked about each block of a recording once, in order. */
export type ChooseEncoder = (block: PcmBlock) => Encoder;

/** Lower rates have frames of another form, and cost little to encode. */
const LOWEST_MPEG_1_RATE = 32_000;
/** The power of the channels' difference against that of their sum: 40 dB down, far below the noise of the encoder. */
const FAINT_DIFFERENCE = 1e-4;
/** Starting another ffmpeg costs what mono saves on a few blocks, so after true stereo this many pass before it is tried. */
const BLOCKS_BEFORE_RETURN = 4;

function hasOneSound({ samples }: PcmBlock): boolean {
  const { product, power } = channelSums(new Int16Array(samples.buffer, samples.byteOffset, samples.length / 2));
  const [difference, sum] = [power - 2 * product, power + 2 * product];
  return difference <= FAINT_DIFFERENCE * sum;
}

export function encoderChooser(format: PcmFormat, kbps: number): ChooseEncoder {
  const command = encodeCommand(format, format.channels, kbps);
  if (format.channels === 1 || format.sampleRate < LOWEST_MPEG_1_RATE || kbps !== STEREO_KBPS) {
    const plain: Encoder = { command, finish: (frames) => frames };
    return () => plain;
  }
  const stereo: Encoder = { command, finish: asJointStereo };
  const mono: Encoder = { command: encodeCommand(format, 1, MONO_KBPS), finish: monoAsStereo };
  let blocksSinceStereo = Infinity;
  return (block) => {
    blocksSinceStereo = hasOneSound(block) ? blocksSinceStereo + 1 : 0;
    return blocksSinceStereo > BLOCKS_BEFORE_RETURN ? mono : stereo;
  };
}
