import { createHash, timingSafeEqual } from 'node:crypto';

/** 128 bits in hex that stand for the parts, in order: safe in any key or file name, whatever the parts hold. */
export function digest(...parts: unknown[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 32);
}

/** Compares in constant time. Hashing first hides the length as well. */
export function isSameSecret(given: string, expected: string): boolean {
  return timingSafeEqual(Buffer.from(digest(given)), Buffer.from(digest(expected)));
}
