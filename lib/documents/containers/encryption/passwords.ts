import { hash } from 'node:crypto';
import { ServiceError } from '../../../errors.js';

/** Excel encrypts a workbook that is only protected against changes with this password, and opens it without asking. */
const EXCEL_DEFAULT_PASSWORD = 'VelvetSweatshop';

/** What `open` gives for the first password that fits. `open` gets it as UTF-16, and answers undefined if it is wrong. */
export function withPassword<T>(password: string | undefined, open: (password: Buffer) => T | undefined): T {
  // A Mac may send an accented letter in two parts, where Office hashed it as one.
  const candidates = password ? [password, password.normalize(), EXCEL_DEFAULT_PASSWORD] : [EXCEL_DEFAULT_PASSWORD];
  for (const candidate of new Set(candidates)) {
    const opened = open(Buffer.from(candidate, 'utf16le'));
    if (opened !== undefined) return opened;
  }
  const advice = password ? ', and the password is wrong' : '; send its password as `password`';
  throw new ServiceError('document_encrypted', `The document is encrypted${advice}`);
}

export function unknownCipher(what: string): ServiceError {
  const message = `The document is encrypted with ${what}, which cannot be opened; save a copy without protection`;
  return new ServiceError('document_encrypted', message);
}

export const digest = (algorithm: string, ...parts: Buffer[]): Buffer =>
  hash(algorithm, Buffer.concat(parts), 'buffer');

export function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(value);
  return bytes;
}

/** The salted password, hashed again `rounds` times with the number of the round in front. */
export function stretchedHash(algorithm: string, salt: Buffer, password: Buffer, rounds: number): Buffer {
  const input = Buffer.concat([uint32(0), digest(algorithm, salt, password)]);
  for (let round = 0; round < rounds; round++) {
    input.writeUInt32LE(round);
    input.write(hash(algorithm, input, 'hex'), 4, 'hex');
  }
  return input.subarray(4);
}

/** The header that standard encryption and RC4 CryptoAPI share ([MS-OFFCRYPTO] 2.3.2 and 2.3.3), from its version on. */
export function readCryptoHeader(info: Buffer): { algorithm: number; keyBits: number; salt: Buffer; check: Buffer } {
  const header = info.subarray(12);
  const verifier = header.subarray(info.readUInt32LE(8));
  return {
    algorithm: header.readUInt32LE(8),
    keyBits: header.readUInt32LE(16),
    salt: verifier.subarray(4, 20),
    // Sixteen random bytes and their hash, both encrypted, with the length of the hash between them.
    check: Buffer.concat([verifier.subarray(20, 36), verifier.subarray(40, 72)]),
  };
}

/** Whether the decrypted check is sixteen bytes followed by their hash, as it is only under the right key. */
export function isCheckRight(algorithm: string, check: Buffer): boolean {
  const expected = digest(algorithm, check.subarray(0, 16));
  return expected.equals(check.subarray(16, 16 + expected.length));
}
