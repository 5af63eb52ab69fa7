import { channel } from 'node:diagnostics_channel';
import { mkdir } from 'node:fs/promises';
import type { RootDatabase } from 'lmdb';
import { ignore } from '../async/deadline.js';
import { lazy } from '../async/lazy.js';
import { digest } from '../digest.js';
import { ServiceError } from '../errors.js';
import { diskFull, DiskReserve, hasFreeSpace, isDiskFull, mustHaveFreeSpace } from '../disk-space.js';
import type { StateStore } from './state-store.js';

type Key = (string | number)[];
type Database = RootDatabase<unknown, Key>;
type Value = { value: string; expiresAt: number };

/** Without Redis, messages reach listeners in this process only, as `{ channel, message }`. */
const messages = channel('cortex-file-handler:message');

// LMDB keys hold under 2 KB, so callers' text enters them as a digest.
const fieldKey = (key: string, field: string): Key => ['field', digest(key, field)];
const valueKey = (key: string): Key => ['value', digest(key)];
const scoreKey = (key: string, member: string): Key => ['score', digest(key, member)];
const orderKey = (key: string, score: number, ...rest: string[]): Key => ['order', digest(key), score, ...rest];
const AFTER_EVERY_DIGEST = '~';

/** A sorted set of the values' keys by expiry, so that a sweep costs only what has expired. */
const EXPIRING_VALUES = 'expiring values';

function readValue(db: Database, key: string): string | undefined {
  const entry = db.get(valueKey(key)) as Value | undefined;
  return entry && entry.expiresAt > Date.now() ? entry.value : undefined;
}

function writeScore(db: Database, key: string, member: string, score: number | undefined): void {
  const previous = db.get(scoreKey(key, member)) as number | undefined;
  if (previous !== undefined) db.removeSync(orderKey(key, previous, digest(member)));
  if (score === undefined) return void db.removeSync(scoreKey(key, member));
  db.putSync(scoreKey(key, member), score);
  db.putSync(orderKey(key, score, digest(member)), member);
}

function writeValue(db: Database, key: string, value: string | undefined, ttlMs = 0): void {
  const expiresAt = Date.now() + ttlMs;
  if (value === undefined) db.removeSync(valueKey(key));
  else db.putSync(valueKey(key), { value, expiresAt } satisfies Value);
  writeScore(db, EXPIRING_VALUES, key, value === undefined ? undefined : expiresAt);
}

function readMembers(db: Database, key: string, maxScore: number, limit?: number): string[] {
  const range = { start: orderKey(key, -Infinity), end: orderKey(key, maxScore, AFTER_EVERY_DIGEST), limit };
  return Array.from(db.getRange(range), ({ value }) => value as string);
}

/** LMDB gives the cause of a failed commit in a second promise, which would end the process if nobody caught it. */
async function commit<T>(db: Database, work: (db: Database) => T): Promise<T> {
  try {
    return await db.transaction(() => work(db));
  } catch (error) {
    (error as { commitError?: Promise<never> }).commitError?.catch(ignore);
    throw error;
  }
}

/** An LMDB database in the data folder. It survives a crash, and several processes may share it. */
export class EmbeddedStore implements StateStore {
  private closed = false;
  private readonly database = lazy(async (): Promise<Database> => {
    const { open } = await import('lmdb');
    await mkdir(this.folder, { recursive: true, mode: 0o700 });
    await this.reserve.keep();
    // Batching by event turn adds a write of LMDB's own, whose failure nobody can catch and so ends the process.
    return open<unknown, Key>({ path: this.folder, noSubdir: false, encoding: 'json', eventTurnBatching: false });
  });

  private readonly reserve: DiskReserve;

  constructor(private readonly folder: string) {
    this.reserve = new DiskReserve(folder);
  }

  readFields(key: string, fields: string[]): Promise<(string | undefined)[]> {
    return this.read((db) => fields.map((field) => db.get(fieldKey(key, field)) as string | undefined));
  }

  swapField(key: string, field: string, expected: string | undefined, next: string | undefined): Promise<boolean> {
    return this.writeDurably((db) => {
      if (db.get(fieldKey(key, field)) !== expected) return false;
      if (next === undefined) db.removeSync(fieldKey(key, field));
      else db.putSync(fieldKey(key, field), next);
      return true;
    });
  }

  moveField(key: string, from: string, to: string): Promise<string | undefined> {
    return this.writeDurably((db) => {
      const value = db.get(fieldKey(key, from));
      if (value !== undefined && !db.doesExist(fieldKey(key, to))) {
        db.putSync(fieldKey(key, to), value);
        db.removeSync(fieldKey(key, from));
      }
      return db.get(fieldKey(key, to)) as string | undefined;
    });
  }

  fieldsOf(): Promise<string[]> {
    return Promise.resolve([]);
  }

  scanKeys(): Promise<{ keys: string[] }> {
    return Promise.resolve({ keys: [] });
  }

  getValue(key: string): Promise<string | undefined> {
    return this.read((db) => readValue(db, key));
  }

  async setValue(key: string, value: string, ttlMs: number): Promise<void> {
    await this.mustHaveRoom();
    await this.write((db) => writeValue(db, key, value, ttlMs));
  }

  deleteValue(key: string): Promise<void> {
    return this.write((db) => writeValue(db, key, undefined));
  }

  swapValue(key: string, expected: string | undefined, next: string | undefined, ttlMs: number): Promise<boolean> {
    return this.write((db) => {
      if (readValue(db, key) !== expected) return false;
      writeValue(db, key, next, ttlMs);
      return true;
    });
  }

  setScore(key: string, member: string, score: number): Promise<void> {
    return this.write((db) => writeScore(db, key, member, score));
  }

  removeMember(key: string, member: string): Promise<void> {
    return this.write((db) => writeScore(db, key, member, undefined));
  }

  async removeSet(key: string): Promise<void> {
    // Most sets that are removed were never made, and a read costs far less than a commit.
    if ((await this.membersUpTo(key, Number.MAX_VALUE, 1)).length === 0) return;
    await this.write((db) => {
      for (const member of readMembers(db, key, Number.MAX_VALUE)) writeScore(db, key, member, undefined);
    });
  }

  membersUpTo(key: string, maxScore: number, count: number): Promise<string[]> {
    return this.read((db) => readMembers(db, key, maxScore, count));
  }

  countFrom(key: string, minScore: number): Promise<number> {
    return this.read((db) => db.getKeysCount({ start: orderKey(key, minScore), end: orderKey(key, Infinity) }));
  }

  scoresOf(key: string): Promise<Map<string, number>> {
    return this.read((db) => {
      const entries = db.getRange({ start: orderKey(key, -Infinity), end: orderKey(key, Infinity) });
      return new Map(Array.from(entries, (entry) => [entry.value as string, entry.key[2] as number]));
    });
  }

  publish(channel: string, message: string): Promise<void> {
    messages.publish({ channel, message });
    return Promise.resolve();
  }

  ping(): Promise<void> {
    return this.read(ignore);
  }

  mustHaveRoom(): Promise<void> {
    return this.use(async () => {
      await mustHaveFreeSpace(this.folder);
      await this.reserve.keep();
    });
  }

  sweep(): Promise<void> {
    return this.write((db) => {
      for (const key of readMembers(db, EXPIRING_VALUES, Date.now())) writeValue(db, key, undefined);
    });
  }

  async close(): Promise<void> {
    const db = await this.database.peek()?.catch(ignore);
    this.closed = true;
    await db?.close();
  }

  private async use<T>(work: (db: Database) => T | Promise<T>): Promise<T> {
    try {
      if (this.closed) throw new Error('the service is shutting down');
      return await work(await this.database());
    } catch (cause) {
      if (cause instanceof ServiceError) throw cause;
      if (isDiskFull(cause)) throw diskFull('data folder', cause);
      throw new ServiceError('store_unavailable', 'The record store is not available; try again shortly', { cause });
    }
  }

  private read<T>(work: (db: Database) => T): Promise<T> {
    return this.use((db) => {
      // A cached snapshot would hide what another process has just written.
      db.resetReadTxn();
      return work(db);
    });
  }

  /** Committed, which survives the process being killed. */
  private write<T>(work: (db: Database) => T): Promise<T> {
    return this.use(async (db) => {
      try {
        return await commit(db, work);
      } catch (error) {
        // LMDB reports a write that only partly fits as an I/O error, so the disk itself is asked.
        if (await hasFreeSpace(this.folder)) throw error;
        await this.reserve.giveUp();
        return commit(db, work).catch((cause: unknown) => Promise.reject(diskFull('data folder', cause)));
      }
    });
  }

  /** Also flushed, which survives a power cut. */
  private async writeDurably<T>(work: (db: Database) => T): Promise<T> {
    const result = await this.write(work);
    await this.use((db) => db.flushed);
    return result;
  }
}
