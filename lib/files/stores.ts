// This folder is the only code that writes, tags, expires or deletes a kept file or its record. Its four rules hold
// after any order of calls, any race and any crash:
//
// 1. Kept means readable. After a 200, the link works until the file expires or a call that may delete it does.
// 2. Nothing is stranded. Every blob will expire, or a delete by its hash and an erase of its context will reach it.
// 3. A context harms no other. No call in one context destroys a file, or shortens its life, while a record of
//    another context or an unscoped one holds it. An unscoped delete spares what a context has made permanent.
// 4. Deleted means gone. Nothing made from a file, or cached of it, can be read after its delete.
import type { CallScope } from '../call-scope.js';
import type { Config } from '../config.js';
import type { ExpiryIndex } from '../records/expiry-index.js';
import type { FileIndex } from '../records/file-index.js';
import type { FileRecords } from '../records/file-records.js';
import type { Locks } from '../records/locks.js';
import type { Storage } from '../storage/storage.js';
import type { TempDisk } from '../temp-disk.js';

/** The stores that hold files and their records, as one call sees them. */
export interface FileStores extends Storage, Pick<CallScope, 'log' | 'signal'> {
  config: Pick<Config, 'gcs' | 'linkLifeMs'>;
  now(this: void): number;
  records: FileRecords;
  index: FileIndex;
  expiry: ExpiryIndex;
  locks: Locks;
}

/** For a function that needs only some of them. */
export type Uses<Part extends keyof FileStores> = Pick<FileStores, Part>;

/** What it takes to bring a file in, from a caller or from a URL. */
export interface IntakeStores extends FileStores {
  config: FileStores['config'] & Pick<Config, 'fetchAllowHosts' | 'maxFileBytes'>;
  tempDisk: TempDisk;
}
