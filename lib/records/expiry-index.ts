import { digest } from '../digest.js';
import { LIFETIMES } from '../limits.js';
import type { RecordId } from './record-keys.js';
import { serviceKey, type StateStore } from './state-store.js';

export interface ExpiryEntry {
  name: string;
  /** Lets cleanup find the record even after a lifecycle policy has removed the blob. */
  owner?: RecordId;
  /** For a blob without an `owner`: the context that lists it, and must stop doing so when it has gone. */
  contextId?: string;
  /** For a direct upload: the blob may still appear until then. */
  awaitedUntil?: number;
}

const KEY = serviceKey('expiry');

function memberFor({ name, owner, contextId, awaitedUntil }: ExpiryEntry): string {
  return JSON.stringify({
    name,
    owner: owner && { hash: owner.hash, contextId: owner.contextId },
    contextId,
    awaitedUntil,
  });
}

/**
 * When to look at each blob again, so that cleanup costs what has expired and not what is stored. An entry is written
 * before its blob, so that a crash leaves no blob unlisted. It only tells cleanup to look: whether the blob goes is
 * decided from the blob's own tag and expiry time, and from the records that hold it.
 */
export class ExpiryIndex {
  constructor(private readonly state: StateStore) {}

  schedule(entry: ExpiryEntry, at: number): Promise<void> {
    return this.state.setScore(KEY, memberFor(entry), at);
  }

  forget(entry: ExpiryEntry): Promise<void> {
    return this.state.removeMember(KEY, memberFor(entry));
  }

  async due(now: number, count: number): Promise<ExpiryEntry[]> {
    return (await this.state.membersUpTo(KEY, now, count)).map((member) => JSON.parse(member) as ExpiryEntry);
  }

  /** For `reindex` alone. */
  async everyEntry(): Promise<ExpiryEntry[]> {
    return Array.from((await this.state.scoresOf(KEY)).keys(), (member) => JSON.parse(member) as ExpiryEntry);
  }

  /** Working files live for an hour after the last activity in their request's folder. */
  noteActivity(folder: string, at: number): Promise<void> {
    return this.state.setValue(serviceKey('activity', digest(folder)), String(at), LIFETIMES.workingMs);
  }

  async lastActivity(folder: string): Promise<number> {
    return Number((await this.state.getValue(serviceKey('activity', digest(folder)))) ?? 0);
  }
}
