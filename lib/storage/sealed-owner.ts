// Azure sends a blob's metadata to anyone who holds a link to it, but never its index tags. Tags are too short for a
// hash and a context, so those two are encrypted into the metadata, and the blob's own key is kept in a tag.
import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';
import { OWNER_METADATA } from './blob-facts.js';
import type { Metadata } from './types.js';

export const SEAL_TAG = 'seal';

const CIPHER = 'aes-128-gcm';
const KEY_BYTES = 16;
const NONCE_BYTES = 12;
const CHECK_BYTES = 16;

export function newSealKey(): string {
  return randomBytes(KEY_BYTES).toString('hex');
}

export function showsOwner(metadata: Metadata): boolean {
  return OWNER_METADATA.some((name) => name in metadata);
}

export function isSealed(metadata: Metadata = {}): boolean {
  return 'sealed' in metadata;
}

export function seal(metadata: Metadata, key: string | undefined): Metadata {
  if (key === undefined || !showsOwner(metadata)) return metadata;
  const entries = Object.entries(metadata);
  const owner = Object.fromEntries(entries.filter(([name]) => OWNER_METADATA.includes(name)));
  const nonce = randomBytes(NONCE_BYTES);
  const cipher = createCipheriv(CIPHER, Buffer.from(key, 'hex'), nonce);
  const encrypted = Buffer.concat([cipher.update(JSON.stringify(owner)), cipher.final()]);
  const sealed = Buffer.concat([nonce, cipher.getAuthTag(), encrypted]).toString('base64url');
  return { ...Object.fromEntries(entries.filter(([name]) => !(name in owner))), sealed };
}

/** A blob whose key is lost, as after a copy without its tags, still opens. It then has no owner. */
export function unseal({ sealed, ...metadata }: Metadata, key: string | undefined): Metadata {
  if (sealed === undefined || key === undefined) return metadata;
  try {
    const bytes = Buffer.from(sealed, 'base64url');
    const decipher = createDecipheriv(CIPHER, Buffer.from(key, 'hex'), bytes.subarray(0, NONCE_BYTES));
    decipher.setAuthTag(bytes.subarray(NONCE_BYTES, NONCE_BYTES + CHECK_BYTES));
    const owner = Buffer.concat([decipher.update(bytes.subarray(NONCE_BYTES + CHECK_BYTES)), decipher.final()]);
    return { ...metadata, ...(JSON.parse(owner.toString()) as Metadata) };
  } catch {
    return metadata;
  }
}
