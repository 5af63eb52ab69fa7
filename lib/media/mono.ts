import { decodeMp3Command, excerptsCommand, type Excerpt, type InputUrl } from './ffmpeg/commands.js';
import { type Job, streamFfmpeg } from './ffmpeg/run-ffmpeg.js';
import { PhaseAligner } from './phase.js';

export function decodeMp3ToMono(job: Job, mp3: Buffer[], sampleRate: number): Promise<Int16Array> {
  return mixed(streamFfmpeg(job, decodeMp3Command({ sampleRate, channels: 2 }), { stdin: mp3 }), sampleRate);
}

export function decodeExcerptToMono(
  job: Job,
  url: InputUrl,
  excerpt: Excerpt,
  sampleRate: number,
): Promise<Int16Array> {
  return mixed(streamFfmpeg(job, excerptsCommand(url, [excerpt], { sampleRate, channels: 2 })), sampleRate);
}

async function mixed(stereo: AsyncIterable<Buffer>, sampleRate: number): Promise<Int16Array> {
  const aligner = new PhaseAligner({ sampleRate, channels: 1 });
  const pieces: Buffer[] = [];
  for await (const piece of stereo) pieces.push(aligner.align(piece));
  const { buffer, byteOffset, length } = Buffer.concat(pieces);
  return new Int16Array(buffer, byteOffset, length / 2);
}
