import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { ignore } from '../async/deadline.js';
import { PROVIDER_LIMITS } from '../limits.js';
import type { SplitRequest } from '../media/types.js';
import type { Part } from './transcript.js';

interface Entry {
  /** Who asked, and for what route and language. */
  request: string;
  /** Of the whole recording, so that an edited one never gets the old words. */
  digest: string;
  parts: Part[];
  characters: number;
}

/** The chunks that providers had transcribed when a recording failed, kept in memory for the caller's next try. */
export class UnfinishedTranscripts {
  private readonly entries = new Map<Entry, NodeJS.Timeout>();

  async keep(request: string, input: SplitRequest['input'], parts: Part[]): Promise<void> {
    const digest = parts.length > 0 && (await digestOf(input));
    if (!digest) return;
    const characters = parts.flatMap((part) => part.segments).reduce((sum, { text }) => sum + text.length, 0);
    const entry = { request, digest, parts, characters };
    this.entries.set(entry, setTimeout(() => this.forget(entry), PROVIDER_LIMITS.unfinishedMs).unref());
    let kept = 0;
    for (const newer of [...this.entries.keys()].reverse()) {
      if ((kept += newer.characters) > PROVIDER_LIMITS.unfinishedCharacters) this.forget(newer);
    }
  }

  /** Hands over what was kept for this request and recording, and forgets it. */
  async take(request: string, input: SplitRequest['input']): Promise<Part[]> {
    const candidates = [...this.entries.keys()].filter((entry) => entry.request === request);
    const digest = candidates.length > 0 && (await digestOf(input));
    const found = candidates.filter((entry) => entry.digest === digest);
    for (const entry of found) this.forget(entry);
    return found.flatMap((entry) => entry.parts);
  }

  private forget(entry: Entry): void {
    clearTimeout(this.entries.get(entry));
    this.entries.delete(entry);
  }
}

/** A recording that is read in ranges has none: it would have to be downloaded once more. */
async function digestOf(input: SplitRequest['input']): Promise<string | undefined> {
  if (!('path' in input)) return undefined;
  const hash = createHash('sha256');
  const bytes = createReadStream(input.path);
  return bytes.forEach((piece: Buffer) => void hash.update(piece)).then(() => hash.digest('hex'), ignore);
}
