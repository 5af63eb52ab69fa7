import { spawn } from 'node:child_process';
import { on } from 'node:events';
import { createInterface } from 'node:readline';
import { lowerPriority } from '../../async/low-priority.js';
import { ServiceError } from '../../errors.js';
import { MEDIA_LIMITS } from '../../limits.js';
import { diskIsFull, mediaError } from '../media-error.js';

/** What every step of one split shares. */
export interface Job {
  ffmpegPath: string;
  owner?: string;
  signal: AbortSignal;
  warn(message: string): void;
}

interface RunOptions {
  /** A piece is asked for only when ffmpeg has been handed all of the one before. */
  stdin?: Iterable<Buffer> | AsyncIterable<Buffer>;
  /** Gets each line of stderr. Returning true counts as progress, as output does. */
  onLog?(line: string): boolean | void;
}

const LOG_LINES_KEPT = 10;
/** Of up to 64 KB each. */
const PIECES_READ_AHEAD = 4;
/** Indented lines are the recording's own tags. */
const FULL_DISK = /^\S.*(No space left on device|Disk quota exceeded)$/;

/** Errors that say nothing about the sound: they concern the picture, cover art or the timestamps of bare samples. */
const HARMLESS_ERROR = /^\[(h26\d|hevc|mpeg\dvideo|mpeg4|vp\d|mjpeg|png|NULL|s16le) @|^\s*(Last message repeated|$)/;

/** For a line that ffmpeg has logged as an error. */
export function tellsOfDamage(line: string): boolean {
  return !HARMLESS_ERROR.test(line);
}

/** Yields ffmpeg's output at the reader's pace. However the loop ends, the process has ended by then. */
export async function* streamFfmpeg(job: Job, args: string[], options: RunOptions = {}): AsyncGenerator<Buffer> {
  job.signal.throwIfAborted();
  const child = spawn(job.ffmpegPath, ['-hide_banner', '-nostdin', '-nostats', ...args], {
    // A proxy must not be handed the address of the loopback input.
    env: { ...process.env, no_proxy: '*', AV_LOG_FORCE_NOCOLOR: '1' },
    windowsHide: true,
  });
  lowerPriority(child);
  let failure: Error | undefined;
  const closed = new Promise((resolve) => child.once('close', resolve));
  child.on('error', (cause) => {
    failure ??= new ServiceError('ffmpeg_missing', 'ffmpeg could not be started', { cause });
  });
  const kill = (): void => void child.kill('SIGKILL');
  job.signal.addEventListener('abort', kill);

  // Time spent waiting for this process is not held against ffmpeg.
  let waitingForReader = false;
  let waitingForInput = false;
  const watchdog = setTimeout(() => {
    if (waitingForReader || waitingForInput) return;
    failure ??= mediaError('media_timeout', `decoding made no progress for ${MEDIA_LIMITS.stallMs / 1000} seconds`);
    kill();
  }, MEDIA_LIMITS.stallMs);

  const log: string[] = [];
  createInterface({ input: child.stderr }).on('line', (line) => {
    if (log.push(line) > LOG_LINES_KEPT) log.shift();
    // ffmpeg does not always fail when it cannot finish a file.
    if (FULL_DISK.test(line)) failure ??= diskIsFull(new Error(line));
    if (options.onLog?.(line)) watchdog.refresh();
  });

  async function feed(): Promise<void> {
    for await (const piece of options.stdin ?? []) {
      waitingForInput = false;
      watchdog.refresh();
      if (await new Promise((written) => child.stdin.write(piece, written))) return;
      waitingForInput = true;
    }
    waitingForInput = false;
    watchdog.refresh();
    child.stdin.end();
  }
  // A broken pipe means that ffmpeg has failed, and its exit code says so.
  child.stdin.on('error', () => {});
  const fed = feed().catch((error: Error) => {
    failure ??= error;
    kill();
  });

  try {
    // The stream's own iterator would join waiting pieces into new buffers, which copies most of the sound once more.
    const pieces = on(child.stdout, 'data', { close: ['close'], highWaterMark: PIECES_READ_AHEAD });
    for await (const [bytes] of pieces as AsyncIterable<[Buffer]>) {
      waitingForReader = true;
      yield bytes;
      waitingForReader = false;
      watchdog.refresh();
    }
    await closed;
  } finally {
    kill();
    child.stdout.destroy();
    await Promise.all([closed, fed]);
    clearTimeout(watchdog);
    job.signal.removeEventListener('abort', kill);
  }
  job.signal.throwIfAborted();
  if (failure) throw failure;
  if (child.exitCode !== 0) {
    const cause = new Error(`ffmpeg ended with ${child.exitCode ?? child.signalCode}: ${log.join('\n')}`);
    throw mediaError('media_undecodable', 'it is damaged, or not audio or video of a kind that can be decoded', cause);
  }
}

export async function runFfmpeg(job: Job, args: string[], options?: RunOptions): Promise<Buffer> {
  const output: Buffer[] = [];
  for await (const bytes of streamFfmpeg(job, args, options)) output.push(bytes);
  return Buffer.concat(output);
}
