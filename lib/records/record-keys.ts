import { digest } from '../digest.js';

/** Names a record as a caller does. */
export interface RecordId {
  hash: string;
  contextId?: string;
}

/** Where a record sits in Redis. */
export interface RecordSlot {
  key: string;
  field: string;
}

export interface KeySettings {
  keyLayout: 'flat' | 'per-context';
  containerName: string;
}

const SHARED_KEY = 'FileStoreMap';

/** A hash spelled like the tail of a scoped or legacy field is replaced by a digest, so it cannot name that field. */
function fieldFor(hash: string, { containerName }: KeySettings): string {
  return /:ctx(:|$)/.test(hash) || hash.endsWith(`:${containerName}`) ? `escaped-${digest(hash)}` : hash;
}

/** The slots that belong to exactly this id. New records go in the first. */
export function ownSlots({ hash, contextId }: RecordId, settings: KeySettings): [RecordSlot, ...RecordSlot[]] {
  const field = fieldFor(hash, settings);
  if (contextId === undefined) return [{ key: SHARED_KEY, field }];
  const flat = { key: SHARED_KEY, field: `${field}:ctx:${contextId}` };
  const perContext = { key: `${SHARED_KEY}:ctx:${contextId}`, field };
  return settings.keyLayout === 'flat' ? [flat, perContext] : [perContext, flat];
}

export function legacySlot(hash: string, settings: KeySettings): RecordSlot {
  return { key: SHARED_KEY, field: `${fieldFor(hash, settings)}:${settings.containerName}` };
}
