import { execFile } from 'node:child_process';
import { rmSync } from 'node:fs';
import { chmod, copyFile, mkdtemp, rm } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { basename, delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { ServiceError } from '../../errors.js';
import { MEDIA_LIMITS } from '../../limits.js';

export interface FoundFfmpeg {
  path: string;
  version: string;
  /** `FFMPEG_PATH`, `PATH`, or the package that brought it. */
  source: string;
}

export interface FfmpegSettings {
  ffmpegPath?: string;
  warn(message: string): void;
}

const LAST_RESORT = '@ffmpeg-installer/ffmpeg';

export async function findFfmpeg(settings: FfmpegSettings): Promise<FoundFfmpeg> {
  if (settings.ffmpegPath) {
    const found = await tryBinary(settings.ffmpegPath, 'FFMPEG_PATH');
    if (found) return found;
    throw new ServiceError('ffmpeg_missing', 'FFMPEG_PATH does not name an ffmpeg that runs on this machine');
  }
  for (const [path, source] of candidates()) {
    const found = path && (await tryBinary(path, source));
    if (!found) continue;
    if (source === LAST_RESORT) {
      settings.warn('Using the bundled ffmpeg from 2018, which lacks later fixes. Install ffmpeg or set FFMPEG_PATH.');
    }
    return found;
  }
  throw new ServiceError('ffmpeg_missing', 'Audio and video need ffmpeg: install it or set FFMPEG_PATH');
}

function* candidates(): Generator<[path: string | undefined, source: string]> {
  yield [optionalPackage<string>('ffmpeg-static'), 'ffmpeg-static'];
  const name = process.platform === 'win32' ? 'ffmpeg.exe' : 'ffmpeg';
  for (const folder of (process.env.PATH ?? '').split(delimiter)) {
    if (folder) yield [join(folder, name), 'PATH'];
  }
  yield [optionalPackage<{ path: string }>(LAST_RESORT)?.path, LAST_RESORT];
}

function optionalPackage<T>(name: string): T | undefined {
  try {
    return createRequire(import.meta.url)(name) as T;
  } catch {
    return undefined;
  }
}

async function tryBinary(path: string, source: string): Promise<FoundFfmpeg | undefined> {
  try {
    return { path, source, version: await versionOf(path) };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EACCES') return undefined;
    return tryCopy(path, source).catch(() => undefined);
  }
}

/** Azure mounts the app read-only and may drop the execute bit, so the binary can only run from a copy. */
async function tryCopy(original: string, source: string): Promise<FoundFfmpeg> {
  const folder = await mkdtemp(join(tmpdir(), 'cortex-ffmpeg-'));
  const path = join(folder, basename(original));
  try {
    await copyFile(original, path);
    await chmod(path, 0o755);
    const version = await versionOf(path);
    process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
    return { path, source, version };
  } catch (error) {
    await rm(folder, { recursive: true, force: true });
    throw error;
  }
}

async function versionOf(path: string): Promise<string> {
  const { stdout } = await promisify(execFile)(path, ['-version'], { timeout: MEDIA_LIMITS.stallMs });
  const version = /^ffmpeg version (\S+)/.exec(stdout)?.[1];
  if (!version) throw new Error('This program is not ffmpeg');
  return version;
}
