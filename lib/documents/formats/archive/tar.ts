import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { extract, type Extract } from 'tar-stream';
import { limitBytes } from '../../../async/byte-streams.js';
import { ServiceError } from '../../../errors.js';
import { DOCUMENT_LIMITS } from '../../../limits.js';
import { isGzip } from '../../detection/signatures.js';
import { comesFromFullDisk } from '../../isolation/full-disk.js';
import { reasonOf } from '../../try-readers.js';
import type { BlockResult, ContainerContext } from '../../types.js';
import { headOf, UNPACK_OPTIONS } from './gzip.js';
import { decodeNames } from './legacy-names.js';
import { addPart, CLUTTER, type Sections } from './read-parts.js';

type Entry = Extract extends AsyncIterable<infer Source> ? Source : never;

/** Options that the library has and its types lack. The oldest tar files name no format. */
const TAR_OPTIONS: object = { allowUnknownFormat: true, filenameEncoding: 'latin1' };

function nameOf({ header }: Entry): string {
  // An extended header is always UTF-8; any other name arrives a byte to a character.
  const isExtended = (header.pax as { path?: string } | null)?.path;
  return (isExtended ? header.name : decodeNames([Buffer.from(header.name, 'latin1')]).names[0]!).replace(
    /^(?:\.?\/)+/,
    '',
  );
}

async function addEntry(
  sections: Sections,
  entry: Entry,
  context: ContainerContext,
  keepAlive: () => void,
): Promise<void> {
  const { type, size, linkname } = entry.header;
  const name = nameOf(entry);
  const chunks = (entry as AsyncIterable<Buffer>)[Symbol.asyncIterator]();
  // Without `return`, a reader that stops early cannot close the stream, and with it the rest of the archive.
  const content = { [Symbol.asyncIterator]: () => ({ next: () => chunks.next() }) };
  const isFile = type === 'file' || type === 'contiguous-file';
  const isClutter = CLUTTER.test(name);
  if (isFile && !isClutter) await addPart(sections, { name, size, open: () => content }, 'File', context, keepAlive);
  else if (type !== 'directory' && !isClutter) {
    const what = linkname ? `a link to ${linkname}` : 'not an ordinary file';
    sections.warnings.push(`${context.location}${name} was not read: it is ${what}.`);
  }
  if (!isFile || isClutter || size > DOCUMENT_LIMITS.fileBytes) context.skipInner(size);
  while (!(await chunks.next()).done) keepAlive();
}

/** A tar file has no directory, so its members are read as they stream past, through gzip if it is packed. */
export async function readTar(context: ContainerContext): Promise<BlockResult> {
  const [{ size }, head] = await Promise.all([stat(context.path), headOf(context.path)]);
  const file = createReadStream(context.path);
  const unpacked = isGzip(head) ? pipeline(file, createGunzip(UNPACK_OPTIONS), () => {}) : file;
  const entries = extract(TAR_OPTIONS);
  // A failure of any stream reaches the loop below through the last.
  pipeline(limitBytes(unpacked, DOCUMENT_LIMITS.unpackedBytes, 'The unpacked archive'), entries, () => {});
  const sections: Sections = { blocks: [], warnings: [] };
  const keepAlive = (): void => context.progress(Math.min(file.bytesRead, size - 1), size);
  try {
    for await (const entry of entries) await addEntry(sections, entry, context, keepAlive);
  } catch (error) {
    if (error instanceof ServiceError || comesFromFullDisk(error) || sections.blocks.length === 0) throw error;
    sections.warnings.push(`The archive is damaged or cut short, so files may be missing: ${reasonOf(error)}.`);
  } finally {
    file.destroy();
  }
  return sections;
}
