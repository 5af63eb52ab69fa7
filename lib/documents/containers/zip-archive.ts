import { isUtf8 } from 'node:buffer';
import { readFile, stat } from 'node:fs/promises';
import { Readable } from 'node:stream';
import { constants, inflateRawSync } from 'node:zlib';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { collectBytes } from '../../async/byte-streams.js';
import { messageOf, ServiceError } from '../../errors.js';
import { DOCUMENT_LIMITS } from '../../limits.js';
import { parseXml, type XmlElement } from './xml.js';

export interface ZipMember {
  name: string;
  /** The name's bytes when the archive does not say how they are encoded; `name` reads them as code page 437. */
  legacyName?: Buffer;
  size: number;
  encrypted: boolean;
  /** The CRC-32 that the archive records. */
  checksum: number;
  /** Fails if the data outgrows `size`, so a declared size can be trusted. */
  open(): Promise<Readable>;
  bytes(): Promise<Buffer>;
}

/** Up to this size an archive is held in memory and a member unpacked in one go: a stream's set-up would cost more. */
const SMALL_BYTES = 2 ** 20;
const MENDABLE_BYTES = 64 * 2 ** 20;
const DEFLATED = 8;
const END_SIGNATURE = Buffer.from('PK\x05\x06');
const END_BYTES = 22;

/** Longer than the name of any part of a package. A name may be 64 KB long, and a map of such keys is very slow. */
const KEY_CHARACTERS = 400;

export const keyOf = (name: string): string => name.slice(0, KEY_CHARACTERS).toLowerCase();

/** A zip file read in place. Names are looked up without regard to case, as Office does. */
export class ZipArchive {
  private readonly byName: Map<string, ZipMember>;

  constructor(readonly members: ZipMember[]) {
    this.byName = new Map(members.map((member) => [keyOf(member.name), member]));
  }

  member(name: string): ZipMember | undefined {
    return this.byName.get(keyOf(name.replace(/^\//, '')));
  }

  async bytes(name: string): Promise<Buffer | undefined> {
    return this.member(name)?.bytes();
  }

  async xml(name: string): Promise<XmlElement | undefined> {
    const bytes = await this.bytes(name);
    return bytes?.length ? parseXml(new TextDecoder(xmlEncoding(bytes)).decode(bytes)) : undefined;
  }
}

/** Package parts may only be UTF-8 or UTF-16, and UTF-16 must carry a byte-order mark. */
export function xmlEncoding(start: Buffer): string {
  if (start[0] === 0xff && start[1] === 0xfe) return 'utf-16le';
  return start[0] === 0xfe && start[1] === 0xff ? 'utf-16be' : 'utf-8';
}

function namesOf(entry: Entry): Pick<ZipMember, 'name' | 'legacyName'> {
  const UTF8_FLAG = 0x800;
  const UNICODE_PATH_FIELD = 0x7075;
  // Many archivers write UTF-8 names without saying so.
  const hasUtf8Name = isUtf8(entry.fileNameRaw);
  const flags = entry.generalPurposeBitFlag | (hasUtf8Name ? UTF8_FLAG : 0);
  const name = yauzl.getFileNameLowLevel(flags, entry.fileNameRaw, entry.extraFields, false).replace(/^\/+/, '');
  const isUnicode = hasUtf8Name || entry.extraFields.some(({ id }) => id === UNICODE_PATH_FIELD);
  return { name, legacyName: isUnicode ? undefined : entry.fileNameRaw };
}

function contentOf(zip: ZipFile, entry: Entry, file: Buffer | undefined): Pick<ZipMember, 'open' | 'bytes'> {
  const { compressionMethod, compressedSize, uncompressedSize } = entry;
  if (!file || uncompressedSize > SMALL_BYTES || compressionMethod !== DEFLATED || entry.isEncrypted()) {
    const open = (): Promise<Readable> => zip.openReadStreamPromise(entry);
    return { open, bytes: async () => collectBytes(await open()) };
  }
  const bytes = async (): Promise<Buffer> => {
    const { fileDataStart: start } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
    // With room to spare, the member comes out in one piece.
    const options = { maxOutputLength: SMALL_BYTES, chunkSize: uncompressedSize + constants.Z_MIN_CHUNK };
    const unpacked = inflateRawSync(file.subarray(start, start + compressedSize), options);
    if (unpacked.length === uncompressedSize) return unpacked;
    throw new Error(`it holds too ${unpacked.length > uncompressedSize ? 'many' : 'few'} bytes for its listed size`);
  };
  return { bytes, open: async () => Readable.from([await bytes()]) };
}

function listMembers(zip: ZipFile, file: Buffer | undefined): Promise<ZipMember[]> {
  const members: ZipMember[] = [];
  return new Promise((resolve, reject) => {
    zip.on('error', reject).on('end', () => resolve(members));
    zip.on('entry', (entry: Entry) => {
      const { name, legacyName } = namesOf(entry);
      if (name && !name.endsWith('/')) {
        members.push({
          name,
          legacyName,
          size: entry.uncompressedSize,
          encrypted: entry.isEncrypted(),
          checksum: entry.crc32,
          ...contentOf(zip, entry, file),
        });
      }
      zip.readEntry();
    });
    zip.readEntry();
  });
}

/** A download may end in stray bytes, such as a line end, or lack the end of its comment. Office does not mind. */
function withPlainEnd(file: Buffer): Buffer {
  const end = file.lastIndexOf(END_SIGNATURE) + END_BYTES;
  return file.subarray(0, end).fill(0, end - 2);
}

async function openZip(path: string): Promise<{ zip: ZipFile; file?: Buffer }> {
  const options = { lazyEntries: true, autoClose: false, decodeStrings: false };
  const inMemory = async (file: Buffer): ReturnType<typeof openZip> => ({
    zip: await yauzl.fromBufferPromise(file, options),
    file,
  });
  const { size } = await stat(path);
  try {
    return size <= SMALL_BYTES ? await inMemory(await readFile(path)) : { zip: await yauzl.openPromise(path, options) };
  } catch (error) {
    if (size > MENDABLE_BYTES || !/comment length/.test(messageOf(error))) throw error;
    return inMemory(withPlainEnd(await readFile(path)));
  }
}

/** Opens the archive for the length of `use`, refusing one that is past the member or unpacked-size limit. */
export async function withZip<T>(path: string, use: (archive: ZipArchive) => Promise<T> | T): Promise<T> {
  const { zip, file } = await openZip(path);
  try {
    const { members: maxMembers, unpackedBytes } = DOCUMENT_LIMITS;
    if (zip.entryCount > maxMembers) {
      throw new ServiceError('limit_exceeded', `The archive has ${zip.entryCount} members; the limit is ${maxMembers}`);
    }
    const members = await listMembers(zip, file);
    const size = members.reduce((sum, member) => sum + member.size, 0);
    if (size > unpackedBytes) {
      throw new ServiceError('limit_exceeded', `The archive unpacks to ${size} bytes; the limit is ${unpackedBytes}`);
    }
    return await use(new ZipArchive(members));
  } finally {
    zip.close();
  }
}
