import type { PcmFormat } from './ffmpeg/commands.js';
import type { AudioTrack } from './ffmpeg/probe.js';
import { MP3_SAMPLE_RATES } from './mp3/frames.js';
import type { AudioProfile } from './types.js';

export const CHUNK_KBPS = 128;

export interface Profile {
  kbps: number;
  /** Whether an MP3 below `CHUNK_KBPS` is cut as it is. */
  keepsLowerBitRates: boolean;
  formatFor(track: AudioTrack): PcmFormat;
}

export const PROFILES: Record<Exclude<AudioProfile, 'copy'>, Profile> = {
  source: {
    kbps: CHUNK_KBPS,
    keepsLowerBitRates: false,
    formatFor: (track) => ({
      sampleRate: MP3_SAMPLE_RATES.find((rate) => rate >= track.sampleRate) ?? Math.max(...MP3_SAMPLE_RATES),
      channels: /^(mono|1 channels)/.test(track.layout) ? 1 : 2,
    }),
  },
  speech: {
    // Four bits a sample, nearly three times what `source` spends on CD sound.
    kbps: 64,
    keepsLowerBitRates: true,
    formatFor: () => ({ sampleRate: 16_000, channels: 1 }),
  },
};
