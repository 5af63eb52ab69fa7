// One ffmpeg decodes the recording from start to end, so nothing depends on seeking or on a header's length. Its samples
// go in overlapping blocks to several encoders, whose frames join into one MP3 stream once the overlaps are dropped.
import { availableParallelism } from 'node:os';
import { MEDIA_LIMITS } from '../limits.js';
import { decodeCommand, encodeCommand, type InputUrl, type PcmFormat } from './ffmpeg/commands.js';
import { type AudioTrack, probe } from './ffmpeg/probe.js';
import { type Job, runFfmpeg, streamFfmpeg } from './ffmpeg/run-ffmpeg.js';
import { mediaError } from './media-error.js';
import { FrameReader } from './mp3/frame-reader.js';
import { DECODER_DELAY, type Frame, type Mp3Stream } from './mp3/frames.js';
import { type PcmBlock, pcmBlocks, sampleBytes } from './pcm-blocks.js';
import type { Profile } from './profiles.js';
import { Slots } from './slots.js';

const LAME_DELAY = 576;
/** Sound that starts later than this after the picture is led in with silence; less is a codec's own delay. */
const LATE_START_SECONDS = 0.1;

/** Errors that say nothing about the sound: they concern the picture, cover art or the timestamps of bare samples. */
const HARMLESS_ERROR = /^\[(h26\d|hevc|mpeg\dvideo|mpeg4|vp\d|mjpeg|png|NULL|s16le) @|^\s*(Last message repeated|$)/;

const ENCODERS = Math.min(MEDIA_LIMITS.encoders, availableParallelism());
/** Shared by the whole process, as its cores are. */
const encoderSlots = new Slots(ENCODERS);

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
  return {
    sampleRate: format.sampleRate,
    expectedSeconds: track.expectedSeconds,
    batches: encodeInOrder(job, pcmBlocks(counted(), format), encodeCommand(format, profile.kbps)),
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

async function* encodeInOrder(job: Job, blocks: AsyncIterable<PcmBlock>, command: string[]): AsyncGenerator<Frame[]> {
  const running: Promise<Frame[]>[] = [];
  try {
    for await (const block of blocks) {
      const release = await encoderSlots.take(job.signal);
      const frames = encode(job, block, command).finally(release);
      // A failure is reported when this block's turn comes.
      frames.catch(() => {});
      if (running.push(frames) > ENCODERS) yield await running.shift()!;
    }
    while (running.length > 0) yield await running.shift()!;
  } finally {
    await Promise.allSettled(running);
  }
}

async function encode(job: Job, block: PcmBlock, command: string[]): Promise<Frame[]> {
  const frames = new FrameReader().read(await runFfmpeg(job, command, { stdin: block.samples }));
  const frameSamples = frames[0]?.samples ?? 0;
  if (frames.length * frameSamples < block.sampleCount) {
    throw mediaError('media_undecodable', 'the encoder returned less sound than it was given');
  }
  return frames.slice(block.keepFrom / frameSamples, block.keepTo / frameSamples);
}
