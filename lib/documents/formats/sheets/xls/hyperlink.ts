const FLAG = { moniker: 0x01, location: 0x08, displayName: 0x10, frame: 0x80, monikerIsText: 0x100 };
const URL_MONIKER = 0x79eac9e0;
const FLAGS_AT = 28;
const CLASS_ID_BYTES = 16;

/** The address in an HLink record. */
export function hyperlinkTarget(data: Buffer): string {
  const flags = data.readUInt32LE(FLAGS_AT);
  let at = FLAGS_AT + 4;
  const counted = (unitBytes: number, encoding: BufferEncoding = 'utf16le'): string => {
    const from = at + 4;
    at = from + data.readUInt32LE(at) * unitBytes;
    return data.toString(encoding, from, at).split('\0')[0]!;
  };
  const moniker = (): string => {
    const isUrl = data.readUInt32LE(at) === URL_MONIKER;
    at += CLASS_ID_BYTES;
    if (isUrl) return counted(1);
    const parents = '../'.repeat(data.readUInt16LE(at));
    at += 2;
    const shortPath = counted(1, 'latin1');
    at += 24;
    const unicodeBytes = data.readUInt32LE(at);
    at += 4 + unicodeBytes;
    return parents + (unicodeBytes > 0 ? data.toString('utf16le', at - unicodeBytes + 6, at) : shortPath);
  };
  if (flags & FLAG.displayName) counted(2);
  if (flags & FLAG.frame) counted(2);
  const target = flags & FLAG.moniker ? (flags & FLAG.monikerIsText ? counted(2) : moniker()) : '';
  return flags & FLAG.location ? `${target}#${counted(2)}` : target;
}
