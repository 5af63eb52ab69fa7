import type { Readable } from 'node:stream';

export const AUDIO_PROFILES = ['source', 'speech', 'copy'] as const;
export type AudioProfile = (typeof AUDIO_PROFILES)[number];

/** Bytes that can be read in any order without a copy on local disk, such as a stored blob. */
export interface RangeSource {
  size: number;
  /** `end` is inclusive. */
  read(start: number, end: number): Promise<Readable>;
}

export interface AudioType {
  /** With its dot. */
  extension: string;
  mimeType: string;
}

export const MP3: AudioType = { extension: '.mp3', mimeType: 'audio/mpeg' };

/** Always an MP3, unless the profile is `copy`. */
export interface AudioChunk extends AudioType {
  /** From 0. */
  index: number;
  /** The file is deleted as soon as `onChunk` settles. */
  path: string;
  /** Seconds. */
  offset: number;
  duration: number;
}

export interface SplitRequest {
  input: { path: string } | RangeSource;
  /** An existing folder for chunks in flight. */
  workDir: string;
  profile: AudioProfile;
  chunkSeconds?: number;
  splitOnSilence?: boolean;
  /** The caller's `contextId`. Owners take turns at the splits and encoders of an instance. */
  owner?: string;
  signal?: AbortSignal;
  /**
   * Called once, before any chunk, with the number of chunks expected. The real number can differ when cuts move to
   * pauses, or when the header of a `RangeSource` is wrong about its length.
   */
  onPlan?(chunkCount: number): void;
  /** Gets a sentence for the caller when sound may be missing from the chunks. Without it, the sentence is logged. */
  onWarning?(message: string): void;
  /** Stores or uses a finished chunk, in any order, while others are still being encoded. A throw fails the split. */
  onChunk(chunk: AudioChunk): Promise<void>;
}
