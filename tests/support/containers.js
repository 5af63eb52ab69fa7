import { crc32, deflateRawSync } from 'node:zlib';
import CFB from 'cfb';

/** Little-endian fields, each `[bytes, value]`. */
function fields(...list) {
  return Buffer.concat(
    list.map(([bytes, value]) => {
      const field = Buffer.alloc(bytes);
      field.writeUIntLE(value, 0, bytes);
      return field;
    }),
  );
}

/**
 * A zip file from `{ name: content }` or a list of such pairs. A content of `{ data, ... }` can claim to be
 * `encrypted`, or give a `size`, `checksum` or `rawName` of its own.
 */
export function zipOf(members) {
  const entries = Array.isArray(members) ? members : Object.entries(members);
  const [bodies, directory] = [[], []];
  let offset = 0;
  for (const [name, content] of entries) {
    const member = content.data === undefined ? { data: content } : content;
    const data = Buffer.from(member.data);
    const { encrypted = false, size = data.length, checksum = crc32(data), rawName = Buffer.from(name) } = member;
    const isStored = name === 'mimetype';
    const packed = isStored ? data : deflateRawSync(data);
    const method = fields([2, 20], [2, Number(encrypted)], [2, isStored ? 0 : 8], [4, 0]);
    const shared = Buffer.concat([method, fields([4, checksum], [4, packed.length], [4, size], [4, rawName.length])]);
    bodies.push(Buffer.concat([Buffer.from('PK\x03\x04'), shared, rawName, packed]));
    directory.push(Buffer.from('PK\x01\x02\x14\0'), shared, Buffer.alloc(10), fields([4, offset]), rawName);
    offset += bodies.at(-1).length;
  }
  const listing = Buffer.concat(directory);
  const end = fields([4, 0], [2, entries.length], [2, entries.length], [4, listing.length], [4, offset], [2, 0]);
  return Buffer.concat([...bodies, listing, Buffer.from('PK\x05\x06'), end]);
}

/** An OLE compound file from `{ 'storage/stream': content }`. */
export function compoundOf(streams) {
  const file = CFB.utils.cfb_new();
  for (const [path, content] of Object.entries(streams)) CFB.utils.cfb_add(file, `/${path}`, Buffer.from(content));
  return Buffer.from(CFB.write(file, { type: 'buffer' }));
}
