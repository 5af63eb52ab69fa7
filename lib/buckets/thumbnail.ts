import type { Sharp } from 'sharp';
import { Scheduler } from '../async/scheduler.js';
import type { CallScope } from '../call-scope.js';
import type { IntakeStores } from '../files/stores.js';
import { BUCKET_LIMITS, DOCUMENT_LIMITS } from '../limits.js';
import type { BlobInfo } from '../storage/blob-store.js';

export interface Thumbnail {
  bytes: Buffer;
  contentType: string;
}

/** Decoding runs on Node's small pool of threads, which file access needs too. */
const decoders = new Scheduler({ places: 1 });

async function open(path: string): Promise<Sharp> {
  const { default: sharp } = await import('sharp');
  return sharp(path, { limitInputPixels: DOCUMENT_LIMITS.pixels, failOn: 'error' });
}

/** As it is shown, which for a photo taken upright is not how it is stored. Reads the header only. */
export async function sizeOfPicture(path: string): Promise<{ width: number; height: number }> {
  return (await (await open(path)).metadata()).autoOrient;
}

async function shrink(path: string): Promise<Thumbnail> {
  const side = BUCKET_LIMITS.thumbnailPixels;
  const picture = await open(path);
  const format = (await picture.metadata()).hasAlpha ? 'png' : 'jpeg';
  const small = picture.autoOrient().resize(side, side, { fit: 'inside', withoutEnlargement: true });
  return { bytes: await small.toFormat(format).toBuffer(), contentType: `image/${format}` };
}

/** Undefined for a picture that cannot be decoded here, which a browser may still be able to show. */
export function thumbnailOf(
  ctx: Pick<IntakeStores, 'primary' | 'tempDisk'> & Pick<CallScope, 'signal' | 'owner'>,
  { name }: BlobInfo,
): Promise<Thumbnail | undefined> {
  return ctx.tempDisk.use(async (scratch) => {
    const { path } = await scratch.save(ctx.primary.read(name));
    return decoders.run(ctx, () => shrink(path).catch(() => undefined));
  });
}
