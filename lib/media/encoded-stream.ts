import { freeBuffer } from '../async/free-buffer.js';
import { encoderChooser } from './choose-encoder.js';
import { decodeCommand, type InputUrl, type PcmFormat } from './ffmpeg/commands.js';
import { type AudioTrack, isMono } from './ffmpeg/probe.js';
import { type Job, streamFfmpeg, tellsOfDamage } from './ffmpeg/run-ffmpeg.js';
import { mediaError } from './media-error.js';
import { DECODER_DELAY, type Mp3Stream } from './mp3/frames.js';
import { encodeInParallel } from './parallel-encoder.js';
import { pcmBlocks, sampleBytes } from './pcm-blocks.js';
import { PhaseAligner } from './phase.js';
import type { Profile } from './profiles.js';

const LAME_DELAY = 576;

/** One ffmpeg decodes from start to end, so nothing depends on seeking or on the length that a header declares. */
export function encodedStream(job: Job, url: InputUrl, track: AudioTrack, profile: Profile): Mp3Stream {
  const format = profile.formatFor(track);
  let decodedBytes = 0;
  async function* counted(): AsyncGenerator<Buffer> {
    for await (const samples of decode(job, url, track, format)) {
      decodedBytes += samples.length;
      yield samples;
    }
  }
  const { sampleRate } = format;
  const { kbps } = profile;
  const blocks = pcmBlocks(counted(), format);
  return {
    sampleRate,
    kbps,
    expectedSeconds: track.expectedSeconds,
    batches: encodeInParallel({ job, sampleRate, kbps, blocks, chooseEncoder: encoderChooser(format, kbps) }),
    leadingSamples: LAME_DELAY + DECODER_DELAY,
    sampleCount: () => decodedBytes / sampleBytes(format),
  };
}

/** A piece is valid only until the next is asked for. */
async function* decode(job: Job, url: InputUrl, track: AudioTrack, format: PcmFormat): AsyncGenerator<Buffer> {
  if (track.startSeconds > 0) {
    for (let left = Math.round(track.startSeconds * format.sampleRate); left > 0; left -= format.sampleRate) {
      yield Buffer.alloc(Math.min(left, format.sampleRate) * sampleBytes(format));
    }
  }
  const aligner = isMono(track) ? undefined : new PhaseAligner(format);
  const unlabelled = Number(/^(\d+) channels/.exec(track.layout)?.[1]);
  const command = decodeCommand(url, { ...format, channels: aligner ? 2 : 1 }, unlabelled > 2 ? unlabelled : undefined);
  let damaged = false;
  let empty = true;
  const onLog = (line: string): void => void (damaged ||= tellsOfDamage(line));
  for await (const samples of streamFfmpeg(job, command, { onLog })) {
    empty = false;
    yield aligner?.align(samples) ?? samples;
    freeBuffer(samples);
  }
  if (empty && damaged) throw mediaError('media_undecodable', 'its audio track is damaged');
  if (empty) throw mediaError('media_no_audio', 'it holds no audio, only an empty track');
  if (damaged) job.warn('Parts of the recording are damaged or cut off, so some sound may be missing.');
  if (aligner?.foundOpposed) {
    job.warn('The two channels are in opposite phase, which is silence in mono, so one of them was inverted.');
  }
}
