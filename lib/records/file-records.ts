import { setTimeout as sleep } from 'node:timers/promises';
import { ServiceError } from '../errors.js';
import { KeyLayout } from './key-layout.js';
import {
  idAt,
  legacySlot,
  ownSlots,
  PER_CONTEXT_PREFIX,
  SHARED_KEY,
  type KeySettings,
  type RecordId,
  type RecordSlot,
} from './record-keys.js';
import type { StateStore } from './state-store.js';

export interface ConvertedFile {
  url: string;
  gcs?: string;
  mimeType?: string;
}

/** Only `url` is certain: older records hold little else. Cortex adds fields of its own, which must all be kept. */
export interface FileRecord {
  url: string;
  gcs?: string;
  filename?: string;
  displayFilename?: string;
  hash?: string;
  contextId?: string;
  requestId?: string;
  mimeType?: string;
  permanent?: boolean;
  /** In ISO 8601, and null while the record is permanent. Older records gain it at their next hash check. */
  expiresAt?: string | null;
  converted?: ConvertedFile;
  conversionError?: string;
  conversionErrorCode?: string;
  /** False for a file that is named like an Office file but is not one, so that it is examined only once. */
  isConvertible?: false;
  /** Superseded copies and extracts, which share the record's retention and deletion. */
  relatedFiles?: { name: string; gcs?: string }[];
  timestamp?: string;
}

export interface FoundRecord {
  /** Has no `contextId` when a scoped read fell back to the unscoped record. */
  id: RecordId;
  slot: RecordSlot;
  /** As stored; a write only lands if this is still what the slot holds. */
  json: string;
  record: FileRecord;
}

/** Returns the next record, the same object to leave it alone, or undefined to remove it. */
export type RecordChange = (current: FileRecord) => FileRecord | undefined;

const MAX_ATTEMPTS = 50;

/** Something that is not a JSON object reads as a record without a file, so it can still be replaced or cleared. */
function parseRecord(json: string): FileRecord {
  try {
    const parsed = JSON.parse(json) as Partial<FileRecord> | null;
    if (typeof parsed !== 'object' || !parsed || Array.isArray(parsed)) return { url: '' };
    return typeof parsed.url === 'string' ? (parsed as FileRecord) : { ...parsed, url: '' };
  } catch {
    return { url: '' };
  }
}

/** The one resolver of record keys: layouts, fallback, legacy migration and atomic merges. */
export class FileRecords {
  constructor(
    private readonly state: StateStore,
    private readonly settings: KeySettings & { contextFallback: boolean },
    private readonly layout = new KeyLayout(state, settings.keyLayout),
  ) {}

  /** The same records, reached through another view of the store. */
  through(state: StateStore): FileRecords {
    return new FileRecords(state, this.settings, this.layout);
  }

  /** The caller's own record, or else the unscoped one, where fallback is on. */
  async find(id: RecordId): Promise<FoundRecord | undefined> {
    const own = await this.findOwn(id);
    if (own || id.contextId === undefined || !this.settings.contextFallback) return own;
    return this.findOwn({ hash: id.hash });
  }

  /** Never falls back: for anything that replaces or destroys. A record in the configured layout costs one read. */
  async findOwn(id: RecordId): Promise<FoundRecord | undefined> {
    if (id.contextId === undefined) return this.findUnscoped(id);
    for (const slot of await this.slotsOf(id)) {
      const found = await this.read(id, slot);
      if (found && slot.key !== SHARED_KEY) this.layout.notePerContextRecord();
      if (found) return found;
    }
    return undefined;
  }

  /** Everything stored under this id, as a delete must see it: both layouts, or the unscoped and the legacy key. */
  async findEveryOwn(id: RecordId): Promise<FoundRecord[]> {
    const slots = await this.slotsOf(id);
    if (id.contextId === undefined) slots.push(legacySlot(id.hash, this.settings));
    const found = await Promise.all(slots.map((slot) => this.read(id, slot)));
    return found.filter((entry) => entry !== undefined);
  }

  /** Changes a record where it was found, again on a fresh copy if someone else wrote first. Never revives one. */
  async update(found: FoundRecord, change: RecordChange): Promise<FileRecord | undefined> {
    let current: FoundRecord | undefined = found;
    for (let attempt = 0; current; attempt++) {
      const next = change(current.record);
      if (next === current.record) return next;
      const { key, field } = current.slot;
      if (await this.state.swapField(key, field, current.json, next && JSON.stringify(next))) return next;
      if (attempt === MAX_ATTEMPTS) throw new ServiceError('busy', 'The record keeps changing; try again shortly');
      if (attempt > 1) await sleep(Math.random() * attempt * 2);
      current = await this.read(found.id, found.slot);
    }
    return undefined;
  }

  async remove(found: FoundRecord): Promise<void> {
    await this.update(found, () => undefined);
  }

  /** False if the slot for new records is already taken. */
  async create(id: RecordId, record: FileRecord): Promise<boolean> {
    if (id.contextId !== undefined) await this.layout.lookAgain();
    const [{ key, field }] = await this.slotsOf(id);
    return this.state.swapField(key, field, undefined, JSON.stringify(record));
  }

  /** The hashes in a context's own key, where Cortex writes records without telling us. */
  async hashesIn(contextId: string): Promise<string[]> {
    return (await this.idsIn(PER_CONTEXT_PREFIX + contextId)).map(({ hash }) => hash);
  }

  /** Walks the whole of Redis, so it is for `reindex` alone. */
  async everyId(): Promise<RecordId[]> {
    const ids = await this.idsIn(SHARED_KEY);
    let cursor: string | undefined;
    do {
      const step = await this.state.scanKeys(PER_CONTEXT_PREFIX, cursor);
      for (const key of step.keys) for (const id of await this.idsIn(key)) ids.push(id);
      cursor = step.cursor;
    } while (cursor);
    return ids;
  }

  private async idsIn(key: string): Promise<RecordId[]> {
    return (await this.state.fieldsOf(key)).flatMap((field) => idAt({ key, field }, this.settings) ?? []);
  }

  private async slotsOf(id: RecordId): Promise<[RecordSlot, ...RecordSlot[]]> {
    const keyLayout = id.contextId === undefined ? undefined : await this.layout.current();
    return ownSlots(id, { keyLayout, containerName: this.settings.containerName });
  }

  private async read(id: RecordId, slot: RecordSlot): Promise<FoundRecord | undefined> {
    const [json] = await this.state.readFields(slot.key, [slot.field]);
    return json ? { id, slot, json, record: parseRecord(json) } : undefined;
  }

  private async findUnscoped(id: RecordId): Promise<FoundRecord | undefined> {
    const [slot] = ownSlots(id, this.settings);
    const legacy = legacySlot(id.hash, this.settings);
    const [current, old] = await this.state.readFields(slot.key, [slot.field, legacy.field]);
    const json = current ?? (old && (await this.state.moveField(slot.key, legacy.field, slot.field)));
    return json ? { id, slot, json, record: parseRecord(json) } : undefined;
  }
}
