const CONTAINER_VERSION = 0xf;
const PROPERTY_TABLE = 0xf00b;
const DESCRIPTION = 0x381;
const HAS_DATA = 0x8000;
const HEADER_BYTES = 8;
const PROPERTY_BYTES = 6;

/** Long values follow the table, in the order of their properties. */
function descriptionIn(table: Buffer, count: number): string {
  let dataAt = count * PROPERTY_BYTES;
  for (let at = 0; at < count * PROPERTY_BYTES && at + PROPERTY_BYTES <= table.length; at += PROPERTY_BYTES) {
    const [id, length] = [table.readUInt16LE(at), table.readUInt32LE(at + 2)];
    if (!(id & HAS_DATA)) continue;
    if ((id & 0x3fff) === DESCRIPTION) return table.toString('utf16le', dataAt, dataAt + length).split('\0')[0]!;
    dataAt += length;
  }
  return '';
}

/** The description of the last shape in a run of [MS-ODRAW] records. */
export function altTextIn(drawing: Buffer): string {
  let text = '';
  for (let at = 0; at + HEADER_BYTES <= drawing.length;) {
    const [options, type, length] = [
      drawing.readUInt16LE(at),
      drawing.readUInt16LE(at + 2),
      drawing.readUInt32LE(at + 4),
    ];
    at += HEADER_BYTES;
    if (type === PROPERTY_TABLE) text = descriptionIn(drawing.subarray(at, at + length), options >> 4);
    if ((options & 0xf) !== CONTAINER_VERSION) at += length;
  }
  return text;
}
