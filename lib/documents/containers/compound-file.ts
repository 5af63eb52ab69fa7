import type { FileHandle } from 'node:fs/promises';

export const COMPOUND_SIGNATURE = Buffer.from('d0cf11e0a1b11ae1', 'hex');

const HEADER_BYTES = 512;
const HEADER_FAT_SECTORS = 109;
const ENTRY_BYTES = 128;
/** Sector and entry numbers from here up mean "none". */
const NONE = 0xfffffffa;
/** Bounds the work on a chain that loops; a message with a thousand attachments stays below it. */
const MAX_ENTRIES = 16_384;

async function readAt(file: FileHandle, position: number, length: number): Promise<Buffer> {
  const { buffer, bytesRead } = await file.read(Buffer.alloc(length), 0, length, position);
  return buffer.subarray(0, bytesRead);
}

async function readDirectory(file: FileHandle): Promise<Buffer> {
  const header = await readAt(file, 0, HEADER_BYTES);
  const sectorBytes = header.readUInt16LE(0x1e) === 12 ? 4096 : 512;
  const slots = sectorBytes / 4;
  const slot = async (sector: number, index: number): Promise<number> =>
    (await readAt(file, (sector + 1) * sectorBytes + index * 4, 4)).readUInt32LE();

  const indexSectors = [header.readUInt32LE(0x44)];
  const fatSector = async (index: number): Promise<number> => {
    if (index < HEADER_FAT_SECTORS) return header.readUInt32LE(0x4c + index * 4);
    const beyond = index - HEADER_FAT_SECTORS;
    const hops = Math.floor(beyond / (slots - 1));
    while (indexSectors.length <= hops) indexSectors.push(await slot(indexSectors.at(-1)!, slots - 1));
    return slot(indexSectors[hops]!, beyond % (slots - 1));
  };

  const sectors = new Map<number, Buffer>();
  let sector = header.readUInt32LE(0x30);
  while (sector < NONE && !sectors.has(sector) && sectors.size * sectorBytes < MAX_ENTRIES * ENTRY_BYTES) {
    const bytes = await readAt(file, (sector + 1) * sectorBytes, sectorBytes);
    if (bytes.length < ENTRY_BYTES) throw new Error('the directory lies beyond the end of the file');
    sectors.set(sector, bytes);
    sector = await slot(await fatSector(Math.floor(sector / slots)), sector % slots);
  }
  return Buffer.concat([...sectors.values()]);
}

/**
 * The names at the top level of an OLE compound file ([MS-CFB]), without reading its streams. Names further down
 * belong to embedded objects. Throws when the directory is damaged.
 */
export async function topLevelNames(file: FileHandle): Promise<string[]> {
  const directory = await readDirectory(file);
  const names: string[] = [];
  const ids = new Set([directory.readUInt32LE(0x4c)]);
  for (const id of ids) {
    const entry = directory.subarray(id * ENTRY_BYTES, (id + 1) * ENTRY_BYTES);
    if (entry.length < ENTRY_BYTES) continue;
    names.push(entry.toString('utf16le', 0, 64).split('\0')[0]!);
    ids.add(entry.readUInt32LE(0x44)).add(entry.readUInt32LE(0x48));
  }
  return names;
}
