import { decodeCommand, encodeCommand, type InputUrl, type PcmFormat } from './ffmpeg/commands.js';
import { type AudioTrack, probe } from './ffmpeg/probe.js';
import { type Job, streamFfmpeg } from './ffmpeg/run-ffmpeg.js';
import { mediaError } from './media-error.js';
import { DECODER_DELAY, type Mp3Stream } from './mp3/frames.js';
import { encodeInParallel } from './parallel-encoder.js';
import { pcmBlocks, sampleBytes } from './pcm-blocks.js';
import type { Profile } from './profiles.js';

const LAME_DELAY = 576;
/** Sound that starts later than this after the picture is led in with silence; less is a codec's own delay. */
const LATE_START_SECONDS = 0.1;

/** Errors that say nothing about the sound: they concern the picture, cover art or the timestamps of bare samples. */
const HARMLESS_ERROR = /^\[(h26\d|hevc|mpeg\dvideo|mpeg4|vp\d|mjpeg|png|NULL|s16le) @|^\s*(Last message repeated|$)/;

/** One ffmpeg decodes from start to end, so nothing depends on seeking or on the length that a header declares. */
export async function encodedStream(job: Job, url: InputUrl, profile: Profile): Promise<Mp3Stream> {
  const track = await probe(job, url);
  const format = profile.formatFor(track);
  let decodedBytes = 0;
  async function* counted(): AsyncGenerator<Buffer> {
    for await (const samples of decode(job, url, track, format)) {
      decodedBytes += samples.length;
      yield samples;
    }
  }
  const { sampleRate } = format;
  const command = encodeCommand(format, profile.kbps);
  return {
    sampleRate,
    expectedSeconds: track.expectedSeconds,
    batches: encodeInParallel({ job, command, sampleRate, kbps: profile.kbps, blocks: pcmBlocks(counted(), format) }),
    leadingSamples: LAME_DELAY + DECODER_DELAY,
    sampleCount: () => decodedBytes / sampleBytes(format),
  };
}

async function* decode(job: Job, url: InputUrl, track: AudioTrack, format: PcmFormat): AsyncGenerator<Buffer> {
  if (track.startSeconds > LATE_START_SECONDS) {
    for (let left = Math.round(track.startSeconds * format.sampleRate); left > 0; left -= format.sampleRate) {
      yield Buffer.alloc(Math.min(left, format.sampleRate) * sampleBytes(format));
    }
  }
  const unlabelled = Number(/^(\d+) channels/.exec(track.layout)?.[1]);
  const command = decodeCommand(url, format, unlabelled > 2 ? unlabelled : undefined);
  let damaged = false;
  let empty = true;
  const onLog = (line: string): void => void (damaged ||= !HARMLESS_ERROR.test(line));
  for await (const samples of streamFfmpeg(job, command, { onLog })) {
    empty = false;
    yield samples;
  }
  if (empty && damaged) throw mediaError('media_undecodable', 'its audio track is damaged');
  if (empty) throw mediaError('media_no_audio', 'it holds no audio, only an empty track');
  if (damaged) job.warn('Parts of the recording are damaged or cut off, so some sound may be missing.');
}
