import { randomUUID } from 'node:crypto';
import type { StateStore } from './state-store.js';

export interface SharedCounters extends Pick<StateStore, 'getValue' | 'setValue' | 'deleteValue'> {
  recordEvent(key: string, atMs: number, keepMs: number): Promise<void>;
  countEvents(key: string, sinceMs: number): Promise<number>;
}

/** Each event clears away a few that have aged out, which keeps the set no larger than its busiest window. */
const TRIM_COUNT = 20;

/** Cached values and sliding-window counts that all instances share. */
export function createSharedCounters(state: StateStore): SharedCounters {
  return {
    getValue: (key) => state.getValue(key),
    setValue: (key, value, ttlMs) => state.setValue(key, value, ttlMs),
    deleteValue: (key) => state.deleteValue(key),
    countEvents: (key, sinceMs) => state.countFrom(key, sinceMs),
    async recordEvent(key, atMs, keepMs) {
      await state.setScore(key, randomUUID(), atMs);
      const aged = await state.membersUpTo(key, atMs - keepMs - 1, TRIM_COUNT);
      await Promise.all(aged.map((member) => state.removeMember(key, member)));
    },
  };
}
