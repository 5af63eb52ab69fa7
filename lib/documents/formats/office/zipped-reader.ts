import { posix } from 'node:path';
import { Readable } from 'node:stream';
import { withZip, type ZipArchive, type ZipMember } from '../../containers/zip-archive.js';
import { inlinesOf, plainText, type Block } from '../../model/index.js';
import type { BlockResult, ContainerContext, Reader } from '../../types.js';
import { readParts } from '../archive/read-parts.js';
import { WARNINGS, withoutBarePictures } from './margins.js';
import { packageMetadata } from './metadata.js';
import { loadPictures } from './packed-pictures.js';

/** Lends a file as a package: a zip, or a flat file that was taken apart. */
export type OpenPackage = <T>(path: string, use: (archive: ZipArchive) => Promise<T>) => Promise<T>;

const PICTURE = /(?:^|\/)(?:media|Pictures)\/[^/]+\.(?:png|jpe?g|tiff?|webp)$/i;

async function* bytesOf(member: ZipMember): AsyncGenerator<Buffer> {
  yield* await member.open();
}

/** Editors number pictures as they occur, so their names give the order of the pages of a pasted scan. */
async function withPictureText(
  result: BlockResult,
  archive: ZipArchive,
  context: ContainerContext,
): Promise<BlockResult> {
  const pictures = archive.members.filter(({ name }) => PICTURE.test(name));
  if (pictures.length === 0) return result;
  const parts = pictures
    .toSorted((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }))
    .map((picture) => ({
      name: posix.basename(picture.name),
      size: picture.size,
      open: () => Readable.from(bytesOf(picture)),
    }));
  const read = await readParts(parts, 'Picture', context);
  const isLabel = (block: Block): boolean =>
    block.type === 'heading' && plainText(block.content).startsWith('Picture: ');
  if (read.blocks.every(isLabel)) return result;
  const warnings = (result.warnings ?? []).filter((warning) => warning !== WARNINGS.onlyPictures);
  return {
    ...result,
    blocks: [...result.blocks, ...read.blocks],
    warnings: [...warnings, ...read.warnings],
  };
}

/** A reader of a zip-based format. Pictures are read by OCR when they are all there is, or when OCR is forced. */
export function zippedReader(
  name: string,
  read: (archive: ZipArchive, context: ContainerContext) => Promise<BlockResult>,
  open: OpenPackage = withZip,
): Reader<ContainerContext> {
  return {
    name,
    native: false,
    read: (context) =>
      open(context.path, async (archive) => {
        const content = withoutBarePictures(await read(archive, context), context.options);
        const result = { ...content, metadata: { ...(await packageMetadata(archive)), ...content.metadata } };
        const { ocr = 'auto', pictures } = context.options;
        if (pictures === 'link') await loadPictures(inlinesOf(result.blocks), archive);
        const needsOcr = ocr === 'force' || (ocr === 'auto' && result.warnings?.includes(WARNINGS.onlyPictures));
        return needsOcr ? withPictureText(result, archive, context) : result;
      }),
  };
}
