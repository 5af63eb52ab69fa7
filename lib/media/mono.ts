import { decodeMp3Command } from './ffmpeg/commands.js';
import { type Job, runFfmpeg } from './ffmpeg/run-ffmpeg.js';

export async function decodeToMono(
  job: Job,
  mp3: Iterable<Buffer> | AsyncIterable<Buffer>,
  sampleRate: number,
): Promise<Int16Array> {
  const pcm = await runFfmpeg(job, decodeMp3Command({ sampleRate, channels: 1 }), { stdin: mp3 });
  return new Int16Array(pcm.buffer, pcm.byteOffset, pcm.length / 2);
}
