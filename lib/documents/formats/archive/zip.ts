import { crc32 } from 'node:zlib';
import { ServiceError } from '../../../errors.js';
import type { ZipArchive, ZipMember } from '../../containers/zip-archive.js';
import type { BlockResult, ContainerContext } from '../../types.js';
import { decodeNames } from './legacy-names.js';
import { CLUTTER, readParts } from './read-parts.js';

/** A damaged member often still inflates, to the wrong text. */
async function* verifiedBytes(member: ZipMember): AsyncGenerator<Buffer> {
  if (member.encrypted) throw new Error('it is encrypted');
  let checksum = 0;
  for await (const chunk of (await member.open()) as AsyncIterable<Buffer>) {
    checksum = crc32(chunk, checksum);
    yield chunk;
  }
  if (checksum !== member.checksum) throw new Error('it is damaged (its checksum does not match)');
}

export async function readZip(archive: ZipArchive, context: ContainerContext): Promise<BlockResult> {
  const legacy = archive.members.filter(({ legacyName }) => legacyName);
  const decoded = decodeNames(legacy.map(({ legacyName }) => legacyName!));
  const names = new Map(legacy.map((member, index) => [member, decoded.names[index]!]));
  const members = archive.members
    .map((member) => ({ ...member, name: names.get(member) ?? member.name }))
    .filter(({ name }) => !CLUTTER.test(name) && !name.endsWith('/'));
  if (members.length && members.every(({ encrypted }) => encrypted)) {
    throw new ServiceError('document_encrypted', 'The archive is encrypted; pack it again without a password');
  }
  const parts = members.map((member) => ({ ...member, open: () => verifiedBytes(member) }));
  const { blocks, warnings } = await readParts(parts, 'File', context);
  return { blocks, warnings: [...decoded.warnings, ...warnings] };
}
