import type { AudioTrack } from '../ffmpeg/probe.js';
import { type AudioType, MP3 } from '../types.js';

export interface Container extends AudioType {
  muxer: string;
}

export const M4A = { muxer: 'mp4', extension: '.m4a', mimeType: 'audio/mp4' };
const OGG = { muxer: 'ogg', extension: '.ogg', mimeType: 'audio/ogg' };
const WEBM = { muxer: 'webm', extension: '.webm', mimeType: 'audio/webm' };
export const FLAC = { muxer: 'flac', extension: '.flac', mimeType: 'audio/flac' };

/** The codecs that transcribers accept, each in a container that they know. */
const CONTAINERS = new Map<string, Container>([
  ['aac', M4A],
  ['opus', OGG],
  // Not Ogg: when the bundled ffmpeg cuts Vorbis into that, it garbles the header of the first file.
  ['vorbis', WEBM],
  ['flac', FLAC],
  ['mp3', { muxer: 'mp3', ...MP3 }],
]);

export function containerFor({ codec, container }: AudioTrack): Container | undefined {
  // A bare MP3 comes this far only if its frames were found to be damaged, or to change format.
  if (container === 'mp3') return undefined;
  const usual = CONTAINERS.get(codec);
  // Ogg counts samples, which the milliseconds of Matroska are too coarse to give.
  return usual === OGG && container === 'matroska' ? WEBM : usual;
}
