import { digest, isCheckRight, readCryptoHeader, uint32, unknownCipher, withPassword } from './passwords.js';

/** The key for the block of the stream that has this number. */
type BlockKey = (block: number) => Buffer;

const BLOCK_BYTES = 1024;
const HEADER_BYTES = 4;
const RECORD = { filePass: 0x2f, boundSheet: 0x85, eof: 0x0a };
/** BOF, FilePass, UsrExcl, FileLock, InterfaceHdr, RRDInfo and RRDHead are never encrypted ([MS-XLS] 2.2.10). */
const CLEAR_RECORDS = new Set([0x809, RECORD.filePass, 0x194, 0x195, 0xe1, 0x196, 0x138]);
const RC4 = 1;

/** Written here because OpenSSL 3 no longer offers it. */
function rc4(key: Buffer, data: Buffer): Buffer {
  const state = Uint8Array.from({ length: 256 }, (_, index) => index);
  const swap = (a: number, b: number): void => void ([state[a], state[b]] = [state[b]!, state[a]!]);
  for (let i = 0, j = 0; i < 256; i++) swap(i, (j = (j + state[i]! + key[i % key.length]!) & 0xff));
  const result = Buffer.alloc(data.length);
  for (let at = 0, j = 0; at < data.length; at++) {
    const i = (at + 1) & 0xff;
    swap(i, (j = (j + state[i]!) & 0xff));
    result[at] = data[at]! ^ state[(state[i]! + state[j]!) & 0xff]!;
  }
  return result;
}

/** Excel 97 and 2000, and LibreOffice ([MS-OFFCRYPTO] 2.3.6). */
function plainRc4Key(info: Buffer, password: Buffer): BlockKey | undefined {
  const salted = Buffer.concat([digest('md5', password).subarray(0, 5), info.subarray(4, 20)]);
  const base = digest('md5', ...Array<Buffer>(16).fill(salted)).subarray(0, 5);
  const keyOf: BlockKey = (block) => digest('md5', base, uint32(block));
  return isCheckRight('md5', rc4(keyOf(0), info.subarray(20, 52))) ? keyOf : undefined;
}

/** Excel 2002 and later ([MS-OFFCRYPTO] 2.3.5). */
function cryptoApiKey(info: Buffer, password: Buffer): BlockKey | undefined {
  const { keyBits, salt, check } = readCryptoHeader(info);
  const base = digest('sha1', salt, password);
  const keyOf: BlockKey = (block) => {
    const hashed = digest('sha1', base, uint32(block));
    // The shortest key, 40 bits, is filled up to 128 with zeros.
    return keyBits > 40 ? hashed.subarray(0, keyBits / 8) : hashed.fill(0, 5).subarray(0, 16);
  };
  return isCheckRight('sha1', rc4(keyOf(0), check)) ? keyOf : undefined;
}

function* recordsOf(stream: Buffer): Generator<{ type: number; start: number; end: number }> {
  for (let at = 0; at + HEADER_BYTES <= stream.length;) {
    const start = at + HEADER_BYTES;
    const type = stream.readUInt16LE(at);
    at = Math.min(start + stream.readUInt16LE(at + 2), stream.length);
    yield { type, start, end: at };
  }
}

function filePassOf(stream: Buffer): Buffer | undefined {
  for (const { type, start, end } of recordsOf(stream)) {
    if (type === RECORD.filePass) return stream.subarray(start, end);
    if (type === RECORD.eof) break;
  }
  return undefined;
}

/** The records of an .xls workbook in the clear. Its FilePass record stays, so that no position changes. */
export function decryptWorkbookStream(stream: Buffer, password?: string): Buffer {
  const filePass = filePassOf(stream);
  if (!filePass) return stream;
  if (filePass.length <= 6 || filePass.readUInt16LE(0) !== RC4) throw unknownCipher('the method of Excel 95');
  const info = filePass.subarray(2);
  const keyFor = info.readUInt16LE(2) === 1 ? plainRc4Key : cryptoApiKey;
  const keyOf = withPassword(password, (candidate) => keyFor(info, candidate));

  const clear = Buffer.alloc(stream.length);
  for (let start = 0; start < stream.length; start += BLOCK_BYTES) {
    rc4(keyOf(start / BLOCK_BYTES), stream.subarray(start, start + BLOCK_BYTES)).copy(clear, start);
  }
  // The cipher runs over the whole stream, but some of it was written as it is: every header, and a sheet's position.
  for (const { type, start, end } of recordsOf(stream)) {
    const clearEnd = CLEAR_RECORDS.has(type) ? end : type === RECORD.boundSheet ? start + 4 : start;
    stream.copy(clear, start - HEADER_BYTES, start - HEADER_BYTES, clearEnd);
  }
  return clear;
}
