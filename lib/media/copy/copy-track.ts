import { existsSync } from 'node:fs';
import { mkdtemp, rename, rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { Cut } from '../cut-stream.js';
import { type InputUrl, segmentCommand } from '../ffmpeg/commands.js';
import { type Job, streamFfmpeg } from '../ffmpeg/run-ffmpeg.js';
import { mediaError } from '../media-error.js';
import { type Container, FLAC } from './containers.js';
import { renumberFlac } from './flac.js';
import type { Stretch } from './stretches.js';

interface CopyPlan {
  container: Container;
  stretches: Stretch[];
  packetSizes: number[];
}

/** Has ffmpeg copy the track into a file for each stretch. */
export async function* copiedCuts(job: Job, url: InputUrl, plan: CopyPlan, workDir: string): AsyncGenerator<Cut> {
  const { stretches, packetSizes, container } = plan;
  const { muxer, extension, mimeType } = container;
  const folder = await mkdtemp(resolve(workDir, 'copy-'));
  const fileOf = (index: number): string => join(folder, String(index));
  function cutOf(index: number): Cut {
    const { first, end, offset, duration } = stretches[index]!;
    async function save(path: string): Promise<void> {
      if (container === FLAC) await renumberFlac(fileOf(index), packetSizes.slice(first, end));
      await rename(fileOf(index), path);
    }
    return { index, offset, duration, extension, mimeType, save };
  }

  try {
    const pattern = join(folder.replaceAll('%', '%%'), '%d');
    const copying = streamFfmpeg(job, segmentCommand(url, { pattern, muxer, cuts: stretches.map(({ end }) => end) }));
    let index = 0;
    try {
      // A file is complete once ffmpeg has begun the next.
      while (!(await copying.next()).done) while (existsSync(fileOf(index + 1))) yield cutOf(index++);
    } finally {
      await copying.return(undefined);
    }
    if (!existsSync(fileOf(stretches.length - 1)) || existsSync(fileOf(stretches.length))) {
      throw mediaError('media_undecodable', 'its audio track could not be copied; try audio=speech');
    }
    while (index < stretches.length) yield cutOf(index++);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
