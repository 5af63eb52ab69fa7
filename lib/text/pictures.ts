import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { inParallel, settleAll } from '../async/in-parallel.js';
import { linkPictures } from '../documents/writers/picture-links.js';
import { headersFor } from '../files/file-names.js';
import { longLink, type LinkStores } from '../files/links.js';
import type { LocalFile } from '../files/local-file.js';
import type { Progress } from '../records/progress.js';
import { extensionOf } from '../storage/blob-names.js';
import type { BlobBody } from '../storage/blob-store.js';
import type { BlobHeaders } from '../storage/types.js';
import { extractText, type ExtractedText, type TextOptions } from './extract-text.js';
import { LISTS, type KeptText } from './stored-text.js';
import type { TextParts } from './text-parts.js';

/** Where a text's pictures are stored. */
export interface PictureHome {
  /** `ending` is the picture's number and extension, such as `3.png`. */
  nameOf(ending: string): string;
  store(ending: string, headers: BlobHeaders, body: BlobBody): Promise<unknown>;
}

/** A signature's length varies with how many of its characters must be escaped. */
const LINK_LENGTH_SPREAD = 24;
/** Blocks given their links between two turns of the event loop. */
const ITEMS_A_TURN = 5000;

/** Extracts a text, and with `pictures=link` stores its pictures in `home`. */
export async function extractWithPictures(
  ctx: TextParts,
  file: LocalFile,
  options: TextOptions,
  home: PictureHome,
  progress?: Progress,
): Promise<KeptText> {
  if (options.pictures !== 'link') return extractText(ctx, file, options, progress);
  const pictureFolder = await file.scratch.newPath();
  const [link] = await settleAll([longLink(ctx, home.nameOf('9999.jpeg')), mkdir(pictureFolder)]);
  // No text has more tokens than bytes, so chunks keep to their budget whatever the links turn out to be.
  const pictureLinkTokens = link.length + LINK_LENGTH_SPREAD;
  const { pictures = [], ...extracted } = await extractText(
    ctx,
    file,
    { ...options, pictureFolder, pictureLinkTokens },
    progress,
  );
  const stored = await inParallel([...pictures.entries()], async ([index, { name, mimeType, size }]) => {
    const ending = `${index + 1}${extensionOf(name)}`;
    await home.store(ending, headersFor({ mimeType }, `picture-${ending}`), { path: join(pictureFolder, name), size });
    return [name, home.nameOf(ending)] as const;
  });
  return { ...extracted, pictureBlobs: Object.fromEntries(stored) };
}

/** Gives each stored picture a freshly signed link. */
export async function withPictureLinks(
  ctx: LinkStores,
  { pictureBlobs = {}, ...kept }: KeptText,
): Promise<ExtractedText> {
  const signed = await inParallel(
    Object.entries(pictureBlobs),
    async ([name, blob]) => [name, await longLink(ctx, blob)] as const,
  );
  if (signed.length === 0) return kept;
  const links = new Map(signed);
  let count = 0;
  for (const list of [[kept], ...LISTS.map((name) => kept[name] ?? [])]) {
    for (const item of list) {
      item.text = linkPictures(item.text.toString(), (name) => links.get(name));
      if (++count % ITEMS_A_TURN === 0) await nextTurn();
    }
  }
  return kept;
}
