import { createDecipheriv } from 'node:crypto';
import { child, descendants, parseXml } from '../xml.js';
import {
  digest,
  isCheckRight,
  readCryptoHeader,
  stretchedHash,
  uint32,
  unknownCipher,
  withPassword,
} from './passwords.js';

/** Decrypts the segment of the package that has this number. */
type SegmentCipher = (segment: Buffer, index: number) => Buffer;

const SEGMENT_BYTES = 4096;
const AES_BLOCK_BYTES = 16;
const STANDARD_ROUNDS = 50_000;
/** The format's own ceiling; Office uses 100,000. */
const MAX_AGILE_ROUNDS = 10_000_000;
const STANDARD_AES_ALGORITHMS = [0x660e, 0x660f, 0x6610];
/** Constants of [MS-OFFCRYPTO] 2.3.4.13, from which each encrypted value gets a key of its own. */
const BLOCK_KEYS = {
  encryptedVerifierHashInput: 'fea7d2763b4b9e79',
  encryptedVerifierHashValue: 'd7aa0f6d3061344e',
  encryptedKeyValue: '146e0be7abacd0d6',
};

/** Without an initialisation vector, each block stands alone. */
function decryptAes(key: Buffer, vector: Buffer | null, data: Buffer): Buffer {
  const cipher = createDecipheriv(`aes-${key.length * 8}-${vector ? 'cbc' : 'ecb'}`, key, vector);
  return cipher.setAutoPadding(false).update(data);
}

/** Cut to the length, or padded as the format prescribes. */
function fitted(bytes: Buffer, length: number): Buffer {
  const result = Buffer.alloc(length, 0x36);
  bytes.copy(result);
  return result;
}

function agileParameters(attributes: Record<string, string>): { algorithm: string; salt: Buffer; keyBytes: number } {
  const { cipherAlgorithm, cipherChaining, hashAlgorithm = '', saltValue = '', keyBits } = attributes;
  const algorithm = hashAlgorithm.replace('-', '').toLowerCase();
  const isKnown = cipherAlgorithm === 'AES' && cipherChaining === 'ChainingModeCBC';
  if (!isKnown || !/^(?:md5|sha(?:1|256|384|512))$/.test(algorithm) || !/^(?:128|192|256)$/.test(keyBits ?? '')) {
    throw unknownCipher('an unusual cipher');
  }
  return { algorithm, salt: Buffer.from(saltValue, 'base64'), keyBytes: Number(keyBits) / 8 };
}

/** Office 2010 and later. */
function agileCipher(info: Buffer, password: string | undefined): SegmentCipher {
  const root = parseXml(info.toString('utf8', 8));
  const lock = descendants(root, 'encryptedKey').find(({ attributes }) => attributes.spinCount)?.attributes;
  if (!lock) throw unknownCipher('a certificate');
  const { algorithm, salt, keyBytes } = agileParameters(lock);
  const data = agileParameters(child(root, 'keyData')?.attributes ?? {});
  const rounds = Number(lock.spinCount);
  if (!(rounds <= MAX_AGILE_ROUNDS)) throw unknownCipher('more rounds than the format allows');

  const key = withPassword(password, (candidate) => {
    const stretched = stretchedHash(algorithm, salt, candidate, rounds);
    const value = (name: keyof typeof BLOCK_KEYS): Buffer => {
      const valueKey = fitted(digest(algorithm, stretched, Buffer.from(BLOCK_KEYS[name], 'hex')), keyBytes);
      return decryptAes(valueKey, fitted(salt, AES_BLOCK_BYTES), Buffer.from(lock[name] ?? '', 'base64'));
    };
    const expected = digest(algorithm, value('encryptedVerifierHashInput').subarray(0, salt.length));
    const isRight = expected.equals(value('encryptedVerifierHashValue').subarray(0, expected.length));
    return isRight ? value('encryptedKeyValue').subarray(0, data.keyBytes) : undefined;
  });
  return (segment, index) =>
    decryptAes(key, fitted(digest(data.algorithm, data.salt, uint32(index)), AES_BLOCK_BYTES), segment);
}

/** Office 2007, and LibreOffice. */
function standardCipher(info: Buffer, password: string | undefined): SegmentCipher {
  const { algorithm, keyBits, salt, check } = readCryptoHeader(info);
  if (!STANDARD_AES_ALGORITHMS.includes(algorithm)) throw unknownCipher('an unusual cipher');
  const key = withPassword(password, (candidate) => {
    const hashed = digest('sha1', stretchedHash('sha1', salt, candidate, STANDARD_ROUNDS), uint32(0));
    const masked = (mask: number): Buffer => Buffer.alloc(64).map((_, at) => mask ^ (hashed[at] ?? 0)) as Buffer;
    const derived = Buffer.concat([digest('sha1', masked(0x36)), digest('sha1', masked(0x5c))]);
    const candidateKey = derived.subarray(0, keyBits / 8);
    return isCheckRight('sha1', decryptAes(candidateKey, null, check)) ? candidateKey : undefined;
  });
  return (segment) => decryptAes(key, null, segment);
}

/** The zip file inside an encrypted docx, xlsx or pptx, from its two streams. `encrypted` is overwritten. */
export function decryptPackage(info: Buffer, encrypted: Buffer, password: string | undefined): Buffer {
  if (info.length === 0) throw unknownCipher('rights management');
  const minorVersion = info.readUInt16LE(2);
  if (minorVersion !== 2 && minorVersion !== 4) throw unknownCipher("another vendor's cipher");
  const decrypt = minorVersion === 4 ? agileCipher(info, password) : standardCipher(info, password);
  const size = encrypted.readUInt32LE(0);
  const content = encrypted.subarray(8);
  if (size > content.length) throw new Error('it is cut short');
  for (let start = 0; start < size; start += SEGMENT_BYTES) {
    decrypt(content.subarray(start, start + SEGMENT_BYTES), start / SEGMENT_BYTES).copy(content, start);
  }
  return content.subarray(0, size);
}
