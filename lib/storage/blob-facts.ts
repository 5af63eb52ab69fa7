import { unescape } from 'node:querystring';
import type { Metadata } from './types.js';

/** What a blob knows about itself: enough to expire it, and to rebuild its record, without Redis. */
export interface BlobFacts {
  role?:
    | 'original'
    | 'converted'
    | 'extract'
    | 'picture'
    | 'text'
    | 'working'
    | 'bucket-file'
    | 'bucket-media'
    | 'bucket-url'
    | 'job';
  filename?: string;
  /** The record that owns the blob: a caller's hash, or the URL that a fetch was cached under. */
  hash?: string;
  contextId?: string;
  /** For saved text: the reader that made it, so that a repeated call can give the same reply. */
  reader?: string;
  /** For a bucket's entry: a digest of its name and bytes, so that sending it again adds nothing. */
  fingerprint?: string;
  /** For a recording in a bucket: the language that its sender named. */
  language?: string;
  /** For a bucket's text: the `READER_VERSION` that made it. */
  version?: string;
  storedAt?: number;
  /** Ignored while the blob is permanent. */
  expiresAt?: number;
}

// Azure's metadata names ignore case, so they are written in lower case.
const TEXT_FACTS = {
  role: 'role',
  filename: 'filename',
  hash: 'hash',
  contextId: 'context',
  reader: 'reader',
  fingerprint: 'fingerprint',
  language: 'language',
  version: 'version',
} as const;
const TIME_FACTS = { storedAt: 'stored', expiresAt: 'expires' } as const;

/** The metadata that says whose a blob is. The holder of a link must not learn it. */
export const OWNER_METADATA: readonly string[] = [TEXT_FACTS.hash, TEXT_FACTS.contextId];

/** Metadata travels in HTTP headers, which take only visible ASCII. */
export function encodeFacts(facts: BlobFacts): Metadata {
  const metadata: Metadata = {};
  for (const [fact, key] of Object.entries(TEXT_FACTS)) {
    const value = facts[fact as keyof typeof TEXT_FACTS];
    if (value !== undefined) metadata[key] = value.replace(/[^!-$&-~]+/g, encodeURIComponent);
  }
  for (const [fact, key] of Object.entries(TIME_FACTS)) {
    const value = facts[fact as keyof typeof TIME_FACTS];
    if (value !== undefined) metadata[key] = new Date(value).toISOString();
  }
  return metadata;
}

/** For metadata that is merged into a blob's own: a new owner without a context must blank the old owner's. */
export function encodeChange(facts: BlobFacts): Metadata {
  return encodeFacts(facts.hash === undefined ? facts : { ...facts, contextId: facts.contextId ?? '' });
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
