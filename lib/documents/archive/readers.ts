import { Readable } from 'node:stream';
import { crc32 } from 'node:zlib';
import { ServiceError } from '../../errors.js';
import { withZip, type ZipArchive, type ZipMember } from '../containers/zip-archive.js';
import { decodeText } from '../text/decode.js';
import type { ContainerContext, ReaderTable, ReadResult } from '../types.js';
import { readParts } from './read-parts.js';

/** What operating systems, Office and version control leave in a folder. */
const CLUTTER = /(?:^|\/)(?:(?:__MACOSX|\.git|\.svn|\.hg)\/|(?:\.DS_Store|Thumbs\.db|desktop\.ini|(?:\._|~\$)[^/]*)$)/i;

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

/** Windows writes names in its own code page. Western ones are close to 437, so only another script overrules that. */
function withDecodedNames(members: ZipMember[]): ZipMember[] {
  const legacy = members.filter(({ legacyName }) => legacyName);
  const { text } = decodeText(Buffer.concat(legacy.flatMap(({ legacyName }) => [legacyName!, Buffer.from('\n')])));
  if (!/[^\P{L}\p{sc=Latin}]{2}/u.test(text)) return members;
  const names = new Map(text.split('\n').map((name, index) => [legacy[index], name]));
  return members.map((member) => ({ ...member, name: names.get(member) ?? member.name }));
}

async function readArchive(archive: ZipArchive, context: ContainerContext): Promise<ReadResult> {
  const members = withDecodedNames(archive.members).filter(({ name }) => !CLUTTER.test(name));
  if (members.length && members.every(({ encrypted }) => encrypted)) {
    throw new ServiceError('document_encrypted', 'The archive is encrypted; pack it again without a password');
  }
  const parts = members.map((member) => ({ ...member, open: () => Readable.from(verifiedBytes(member)) }));
  return readParts(parts, 'File', context);
}

export const readers: ReaderTable<ContainerContext> = {
  zip: [{ name: 'zip', native: false, read: (context) => withZip(context.path, (zip) => readArchive(zip, context)) }],
};
