import type { PcmFormat } from './ffmpeg/commands.js';
import { type AudioTrack, isMono } from './ffmpeg/probe.js';
import { MP3_SAMPLE_RATES } from './mp3/frames.js';
import type { AudioProfile } from './types.js';

const CHUNK_KBPS = 128;

export interface Profile {
  kbps: number;
  /** The bit rates at which an MP3 is cut as it is: every frame at least the first, and the average at most the second. */
  keepsKbps: [least: number, most: number];
  formatFor(track: AudioTrack): PcmFormat;
}

const SPEECH: Profile = {
  // Four bits a sample, nearly three times what `source` spends on CD sound.
  kbps: 64,
  keepsKbps: [0, CHUNK_KBPS],
  formatFor: () => ({ sampleRate: 16_000, channels: 1 }),
};

export const PROFILES: Record<AudioProfile, Profile> = {
  source: {
    kbps: CHUNK_KBPS,
    keepsKbps: [CHUNK_KBPS, CHUNK_KBPS],
    formatFor: (track) => ({
      sampleRate: MP3_SAMPLE_RATES.find((rate) => rate >= track.sampleRate) ?? Math.max(...MP3_SAMPLE_RATES),
      channels: isMono(track) ? 1 : 2,
    }),
  },
  speech: SPEECH,
  copy: { ...SPEECH, keepsKbps: [0, Infinity] },
};
