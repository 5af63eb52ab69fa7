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
  keyLayout?: 'flat' | 'per-context';
  containerName: string;
}

export const SHARED_KEY = 'FileStoreMap';

/** A hash spelled like the tail of a scoped or legacy field is replaced by a digest, so it cannot name that field. */
function fieldFor(hash: string, { containerName }: KeySettings): string {
  return /:ctx(:|$)/.test(hash) || hash.endsWith(`:${containerName}`) ? `escaped-${digest(hash)}` : hash;
}

/** The slots that belong to exactly this id. New records go in the first. */
export function ownSlots({ hash, contextId }: RecordId, settings: KeySettings): [RecordSlot, ...RecordSlot[]] {
  const field = fieldFor(hash, settings);
  if (contextId === undefined) return [{ key: SHARED_KEY, field }];
  const flat = { key: SHARED_KEY, field: `${field}:ctx:${contextId}` };
  const perContext = { key: PER_CONTEXT_PREFIX + contextId, field };
  return settings.keyLayout === 'per-context' ? [perContext, flat] : [flat, perContext];
}

export const PER_CONTEXT_PREFIX = `${SHARED_KEY}:ctx:`;

/** Whose record a slot holds. Undefined for an escaped hash, which cannot be read back from its digest. */
export function idAt({ key, field }: RecordSlot, { containerName }: KeySettings): RecordId | undefined {
  if (/^escaped-[\da-f]{32}/.test(field)) return undefined;
  if (key !== SHARED_KEY) return { hash: field, contextId: key.slice(PER_CONTEXT_PREFIX.length) };
  const at = field.indexOf(':ctx:');
  if (at >= 0) return { hash: field.slice(0, at), contextId: field.slice(at + ':ctx:'.length) };
  return { hash: field.endsWith(`:${containerName}`) ? field.slice(0, -containerName.length - 1) : field };
}

export function isSameId(a: RecordId, b: RecordId | undefined): boolean {
  return a.hash === b?.hash && a.contextId === b.contextId;
}

export function legacySlot(hash: string, settings: KeySettings): RecordSlot {
  return { key: SHARED_KEY, field: `${fieldFor(hash, settings)}:${settings.containerName}` };
}
