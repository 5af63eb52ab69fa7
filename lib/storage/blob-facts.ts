import { unescape } from 'node:querystring';
import type { Metadata } from './types.js';

/** What a blob knows about itself: enough to expire it, and to rebuild its record, without Redis. */
export interface BlobFacts {
  role?: 'original' | 'converted' | 'extract' | 'text' | 'working' | 'bucket-file' | 'bucket-url' | 'job';
  filename?: string;
  /** The record that owns the blob: a caller's hash, or the URL that a fetch was cached under. */
  hash?: string;
  contextId?: string;
  storedAt?: number;
  /** Ignored while the blob is permanent. */
  expiresAt?: number;
}

// Azure's metadata names ignore case, so they are written in lower case.
const TEXT_FACTS = { role: 'role', filename: 'filename', hash: 'hash', contextId: 'context' } as const;
const TIME_FACTS = { storedAt: 'stored', expiresAt: 'expires' } as const;

/** Whoever holds a blob's link can read its metadata, so such a URL stays in the record and the expiry index. */
const URL_WITH_SECRETS = /^https?:\/\/([^/]*@|.*[?#])/i;

/** Metadata travels in HTTP headers, which take only visible ASCII. */
export function encodeFacts(facts: BlobFacts): Metadata {
  const metadata: Metadata = {};
  for (const [fact, key] of Object.entries(TEXT_FACTS)) {
    const value = facts[fact as keyof typeof TEXT_FACTS];
    if (fact === 'hash' && URL_WITH_SECRETS.test(value ?? '')) continue;
    if (value !== undefined) metadata[key] = value.replace(/[^!-$&-~]+/g, encodeURIComponent);
  }
  for (const [fact, key] of Object.entries(TIME_FACTS)) {
    const value = facts[fact as keyof typeof TIME_FACTS];
    if (value !== undefined) metadata[key] = new Date(value).toISOString();
  }
  return metadata;
}

export function decodeFacts(metadata: Metadata): BlobFacts {
  const facts: Record<string, string | number> = {};
  for (const [fact, key] of Object.entries(TEXT_FACTS)) if (metadata[key]) facts[fact] = unescape(metadata[key]);
  for (const [fact, key] of Object.entries(TIME_FACTS)) {
    const time = Date.parse(metadata[key] ?? '');
    if (!Number.isNaN(time)) facts[fact] = time;
  }
  return facts;
}
