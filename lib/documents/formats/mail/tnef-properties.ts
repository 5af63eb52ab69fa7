/** The first value of a MAPI property, with its type. */
export interface Property {
  type: number;
  data: Buffer;
}

export const TYPE = { object: 0x0d, string8: 0x1e, unicode: 0x1f, binary: 0x102 };

const MULTIPLE = 0x1000;
const FIRST_NAMED_ID = 0x8000;
const GUID_BYTES = 16;
const VARIABLE_TYPES = Object.values(TYPE);
const EIGHT_BYTE_TYPES = [0x05, 0x06, 0x07, 0x14, 0x40];
const GUID_TYPE = 0x48;

/** Adds a list of properties ([MS-OXTNEF] 2.1.3.4) to `found`, by id. Throws where the list is damaged. */
export function readProperties(list: Buffer, found: Map<number, Property>): void {
  let at = 0;
  const take = (length: number): Buffer => {
    if (at + length > list.length) throw new Error('a list of properties is cut short');
    const data = list.subarray(at, at + length);
    // Every value is filled up to a multiple of four bytes.
    at += Math.ceil(length / 4) * 4;
    return data;
  };
  const number = (): number => take(4).readUInt32LE();
  for (let left = number(); left > 0; left--) {
    const tag = number();
    const [id, type] = [tag >>> 16, tag & 0xffff & ~MULTIPLE];
    if (id >= FIRST_NAMED_ID) {
      take(GUID_BYTES);
      take(number() === 0 ? 4 : number());
    }
    const isVariable = VARIABLE_TYPES.includes(type);
    const fixedBytes = type === GUID_TYPE ? GUID_BYTES : EIGHT_BYTE_TYPES.includes(type) ? 8 : 4;
    for (let values = isVariable || tag & MULTIPLE ? number() : 1; values > 0; values--) {
      const data = take(isVariable ? number() : fixedBytes);
      if (!found.has(id)) found.set(id, { type, data });
    }
  }
}
