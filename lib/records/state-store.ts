/**
 * The few Redis operations that the service needs, so that an embedded store can stand in for Redis. Each call is
 * atomic and touches one key. `undefined` stands for "not there". A store that is down throws `store_unavailable`.
 * A full store still takes every write but `setValue`, since a delete needs locks and indexes to free room. So
 * whatever adds a file asks `mustHaveRoom` first.
 */
export interface StateStore {
  readFields(key: string, fields: string[]): Promise<(string | undefined)[]>;
  /** Writes or removes the field only if it still holds `expected`. */
  swapField(key: string, field: string, expected: string | undefined, next: string | undefined): Promise<boolean>;
  /** Moves a field unless `to` is taken, in which case nothing changes. Returns what `to` then holds. */
  moveField(key: string, from: string, to: string): Promise<string | undefined>;
  /** The fields of a hash that others may have written to. The embedded store has no other writer, and gives none. */
  fieldsOf(key: string): Promise<string[]>;
  /** One step of a walk over the keys that start with `prefix`. The last step has no `cursor`. */
  scanKeys(prefix: string, cursor?: string): Promise<{ keys: string[]; cursor?: string }>;

  getValue(key: string): Promise<string | undefined>;
  setValue(key: string, value: string, ttlMs: number): Promise<void>;
  deleteValue(key: string): Promise<void>;
  /** Writes or removes the value only if it is still `expected`. */
  swapValue(key: string, expected: string | undefined, next: string | undefined, ttlMs: number): Promise<boolean>;

  setScore(key: string, member: string, score: number): Promise<void>;
  removeMember(key: string, member: string): Promise<void>;
  removeSet(key: string): Promise<void>;
  /** The lowest-scored members, up to `maxScore`. */
  membersUpTo(key: string, maxScore: number, count: number): Promise<string[]>;
  countFrom(key: string, minScore: number): Promise<number>;
  /** Every member with its score, lowest first. */
  scoresOf(key: string): Promise<Map<string, number>>;

  publish(channel: string, message: string): Promise<void>;
  ping(): Promise<void>;
  /** Throws `storage_full` when the store has no room for new files' records. */
  mustHaveRoom(): Promise<void>;
  /** The same store for a job, which would rather wait through a failover than fail and start again. */
  patient?(signal: AbortSignal): StateStore;
  /** Frees the space of expired values, where the store does not do so itself. */
  sweep?(): Promise<void>;
  close(): Promise<void>;
}

/** Our own keys share a prefix, apart from the file records that Cortex also reads. */
export function serviceKey(...parts: string[]): string {
  return ['FileHandler', ...parts].join(':');
}
