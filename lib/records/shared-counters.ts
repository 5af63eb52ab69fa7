import { randomUUID } from 'node:crypto';
import type { ProviderState } from '../providers/types.js';
import { serviceKey, type StateStore } from './state-store.js';

/** Each event clears away a few that have aged out, which keeps the set no larger than its busiest window. */
const TRIM_COUNT = 20;

/** Cached quotas and sliding-window error counts that all instances share. */
export function createSharedCounters(state: StateStore): ProviderState {
  return {
    getValue: (key) => state.getValue(serviceKey(key)),
    setValue: (key, value, ttlMs) => state.setValue(serviceKey(key), value, ttlMs),
    deleteValue: (key) => state.deleteValue(serviceKey(key)),
    countEvents: (key, sinceMs) => state.countFrom(serviceKey(key), sinceMs),
    async recordEvent(key, atMs, keepMs) {
      await state.setScore(serviceKey(key), randomUUID(), atMs);
      const aged = await state.membersUpTo(serviceKey(key), atMs - keepMs - 1, TRIM_COUNT);
      await Promise.all(aged.map((member) => state.removeMember(serviceKey(key), member)));
    },
  };
}
