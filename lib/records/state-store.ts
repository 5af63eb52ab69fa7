/**
 * The few Redis operations that the service needs, so that an embedded store can stand in for Redis. Each call is
 * atomic and touches one key. `undefined` stands for "not there". A store that is down throws `store_unavailable`.
 */
export interface StateStore {
  readFields(key: string, fields: string[]): Promise<(string | undefined)[]>;
  /** Writes or removes the field only if it still holds `expected`. */
  swapField(key: string, field: string, expected: string | undefined, next: string | undefined): Promise<boolean>;
  /** Moves a field unless `to` is taken, in which case nothing changes. Returns what `to` then holds. */
  moveField(key: string, from: string, to: string): Promise<string | undefined>;

  getValue(key: string): Promise<string | undefined>;
  setValue(key: string, value: string, ttlMs: number): Promise<void>;
  deleteValue(key: string): Promise<void>;
  /** Writes or removes the value only if it is still `expected`. */
  swapValue(key: string, expected: string | undefined, next: string | undefined, ttlMs: number): Promise<boolean>;

  setScore(key: string, member: string, score: number): Promise<void>;
  removeMember(key: string, member: string): Promise<void>;
  /** The lowest-scored members, up to `maxScore`. */
  membersUpTo(key: string, maxScore: number, count: number): Promise<string[]>;
  countFrom(key: string, minScore: number): Promise<number>;

  publish(channel: string, message: string): Promise<void>;
  ping(): Promise<void>;
  /** Frees the space of expired values, where the store does not do so itself. */
  sweep?(): Promise<void>;
  close(): Promise<void>;
}

/** Our own keys share a prefix, apart from the file records that Cortex also reads. */
export function serviceKey(...parts: string[]): string {
  return ['FileHandler', ...parts].join(':');
}
