import { posix } from 'node:path';
import { Readable } from 'node:stream';
import { readParts } from '../../archive/read-parts.js';
import { withZip, type ZipArchive, type ZipMember } from '../../containers/zip-archive.js';
import type { ContainerContext, Reader, ReadResult } from '../../types.js';
import { WARNINGS } from './margins.js';

const PICTURE = /(?:^|\/)(?:media|Pictures)\/[^/]+\.(?:png|jpe?g|tiff?|webp)$/i;

async function* bytesOf(member: ZipMember): AsyncGenerator<Buffer> {
  yield* await member.open();
}

/** Editors number pictures as they occur, so their names give the order of the pages of a pasted scan. */
async function withPictureText(
  result: ReadResult,
  archive: ZipArchive,
  context: ContainerContext,
): Promise<ReadResult> {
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
  if (!/^(?!## Picture: ).*\S/m.test(read.text)) return result;
  const warnings = (result.warnings ?? []).filter((warning) => warning !== WARNINGS.onlyPictures);
  return { text: `${result.text}\n\n${read.text}`, warnings: [...warnings, ...read.warnings] };
}

/** A reader of a zip-based format. Pictures are read by OCR when they are all there is, or when OCR is forced. */
export function zippedReader(
  name: string,
  read: (archive: ZipArchive, context: ContainerContext) => Promise<ReadResult>,
): Reader<ContainerContext> {
  return {
    name,
    native: false,
    read: (context) =>
      withZip(context.path, async (archive) => {
        const result = await read(archive, context);
        const { ocr = 'auto' } = context.options;
        const needsOcr = ocr === 'force' || (ocr === 'auto' && result.warnings?.includes(WARNINGS.onlyPictures));
        return needsOcr ? withPictureText(result, archive, context) : result;
      }),
  };
}
