import { constants } from 'node:fs';
import { copyFile, readdir, rm, rmdir } from 'node:fs/promises';
import { join } from 'node:path';
import { ignore } from '../../async/deadline.js';
import { ServiceError } from '../../errors.js';
import { MEDIA_LIMITS } from '../../limits.js';
import type { AudioChunk } from '../../media/types.js';
import type { Context } from '../../operations/context.js';
import { recordingInput } from '../../text/extract-text.js';
import { mustNotBeEmpty, type LocalFile } from '../../files/local-file.js';
import type { MediaOptions } from '../../operations/media-chunks.js';
import { withoutExtension } from '../../storage/blob-names.js';
import { withFileContext } from '../contexts.js';
import { fileEnvironment, type SettingsFlags } from '../environment.js';
import { EXIT, UsageError, type ExitCode } from '../exit-codes.js';
import { parseInput, withInput } from '../inputs.js';
import { makeFolder, safeStem } from '../outputs.js';
import { withProgressBar } from '../progress-bar.js';
import { explain, print, warn } from '../terminal.js';

export interface SplitFlags extends Omit<MediaOptions, 'requestId'>, SettingsFlags {
  output?: string;
  json?: boolean;
}

type WrittenChunk = Pick<AudioChunk, 'path' | 'offset' | 'duration'>;

/** Enough for names to sort in playing order. */
const DIGITS = String(MEDIA_LIMITS.chunks).length;

/** Chunks of an earlier, longer split would pass for the end of this one. */
async function mustHoldNoChunks(folder: string, stem: string): Promise<void> {
  const isChunk = (name: string): boolean =>
    name.replace(new RegExp(`-\\d{${DIGITS}}\\.(mp3|m4a|ogg|webm|flac)$`), '/') === `${stem}/`;
  const earlier = (await readdir(folder).catch(ignore))?.find(isChunk);
  if (earlier) throw new UsageError(`${join(folder, earlier)} is already there; remove the old chunks, or change -o`);
}

/** Leaves every chunk in the folder, or none. */
async function writeChunks(
  ctx: Context,
  file: LocalFile,
  flags: SplitFlags,
  target: { folder: string; stem: string; onProgress(fraction: number): void },
): Promise<WrittenChunk[]> {
  mustNotBeEmpty(file);
  if (file.type.kind !== 'media')
    throw new ServiceError('unsupported_type', `This is ${file.type.mimeType}, not audio or video`);
  const isNewFolder = makeFolder(target.folder) !== undefined;
  const chunks: WrittenChunk[] = [];
  let planned = 1;
  try {
    await ctx.splitter.split({
      input: await recordingInput(ctx, file),
      workDir: await file.scratch.folder(),
      profile: flags.audio ?? ctx.config.audioProfile,
      chunkSeconds: flags.chunkSeconds,
      splitOnSilence: flags.splitOnSilence,
      signal: ctx.signal,
      onPlan: (count) => (planned = count),
      onWarning: warn,
      async onChunk({ index, path: source, offset, duration, extension }) {
        const path = join(target.folder, `${target.stem}-${String(index + 1).padStart(DIGITS, '0')}${extension}`);
        await copyFile(source, path, constants.COPYFILE_EXCL);
        target.onProgress(Math.min(chunks.push({ path, offset, duration }) / planned, 1));
      },
    });
    return chunks.sort((a, b) => a.offset - b.offset);
  } catch (error) {
    await Promise.all(chunks.map(({ path }) => rm(path, { force: true })));
    if (isNewFolder) await rmdir(target.folder).catch(ignore);
    throw error;
  }
}

export async function split(given: string, flags: SplitFlags, signal: AbortSignal): Promise<ExitCode> {
  const input = parseInput(given);
  const stem = safeStem(withoutExtension(input.filename));
  const folder = flags.output ?? `${stem}-chunks`;
  await mustHoldNoChunks(folder, stem);
  const status = { fraction: 0 };
  const target = { folder, stem, onProgress: (fraction: number) => (status.fraction = fraction) };
  const chunks = await withFileContext(fileEnvironment(flags), signal, (ctx) =>
    withProgressBar(
      () => status,
      () => withInput(ctx, input, (file) => writeChunks(ctx, file, flags, target)),
    ).catch((error: unknown) => {
      throw error instanceof UsageError ? error : new Error(`${input.label}: ${explain(error)}`);
    }),
  );
  const lines = chunks.map(({ offset, duration, path }) => [offset, duration, path].join('\t'));
  await print(`${flags.json ? JSON.stringify(chunks) : lines.join('\n')}\n`);
  return EXIT.ok;
}
