import type { Readable } from 'node:stream';

export type Retention = 'temporary' | 'permanent';
export type Metadata = Record<string, string>;

export interface BlobHeaders {
  contentType: string;
  contentDisposition?: string;
}

export interface DriverBlob extends BlobHeaders {
  name: string;
  size: number;
  modifiedAt: number;
  metadata: Metadata;
  /** Set where the holder of a link can read whose the blob is, as in one that an earlier release stored. */
  showsOwner?: boolean;
}

export interface DriverUpload extends BlobHeaders {
  open(): Readable;
  /** Known only when `open` may be called again for a retry. */
  size?: number;
  retention: Retention;
  metadata: Metadata;
}

export interface DriverChange {
  metadata: Metadata;
  retention: Retention;
  /** With these the blob is described anew, and `metadata` replaces what it has; without, it is merged in. */
  headers?: BlobHeaders;
}

/** `end` is inclusive. */
export interface ByteRange {
  start: number;
  end: number;
}

/** `kept` means that the blob is permanent. */
export type DeleteOutcome = 'deleted' | 'missing' | 'kept';

/**
 * A place to keep blobs. A driver reports "not there" as a value and throws for anything else: `BlobStore` takes every
 * throw to mean that the store is unavailable, and adds name checks and deadlines.
 */
export interface StorageDriver {
  /** All or nothing: no reader ever sees part of a blob. Replaces a blob of that name. */
  put(name: string, upload: DriverUpload, signal: AbortSignal): Promise<void>;
  exists(name: string, signal: AbortSignal): Promise<boolean>;
  stat(name: string, signal: AbortSignal): Promise<DriverBlob | undefined>;
  /** Undefined for a missing blob, and for one that something else stored without a retention. */
  retentionOf(name: string, signal: AbortSignal): Promise<Retention | undefined>;
  read(name: string, range: ByteRange | undefined, signal: AbortSignal): Promise<Readable | undefined>;
  /** Counts as a modification, which restarts a lifecycle policy's clock. False for a missing blob. */
  update(name: string, change: DriverChange, signal: AbortSignal): Promise<boolean>;
  /** With `sparePermanent`, the check and the removal are one step. */
  delete(name: string, sparePermanent: boolean, signal: AbortSignal): Promise<DeleteOutcome>;
  /** One page of the blobs under `folder`, which ends in `/` or is empty. */
  list(folder: string, page: string | undefined, signal: AbortSignal): Promise<{ blobs: DriverBlob[]; next?: string }>;
  ping(signal: AbortSignal): Promise<void>;
  /** Throws `storage_full` where the store can fill up and has, or still lacks room for the file it last refused. */
  mustHaveRoom?(forRefusedFile?: boolean): Promise<void>;
  /** The blob's address, without a signature. */
  urlOf(name: string): Promise<string>;
  /** Loads libraries, so that their start-up does not count against the first call's deadline. */
  prepare(): Promise<unknown>;
  /** Removes unfinished writes older than `beforeMs`, where the store does not do so itself. */
  sweep?(beforeMs: number): Promise<void>;
}

/** Signed links into the primary store. */
export interface LinkSigner {
  readLink(name: string, expiresAt: number): Promise<string>;
  /** A link that can create this one blob with a PUT, but not read or replace it, and the headers to send. */
  createLink(name: string, expiresAt: number): Promise<{ url: string; headers: Record<string, string> }>;
  /** The longest that a link can live, where the store caps it. */
  readonly maxLifeMs: number;
  /** The blob that a record's URL names. The host is ignored, as it can change over a file's life. */
  nameIn(url: string): string | undefined;
  /** Whether the URL names another storage account, where its blob may well exist. */
  isInOtherAccount(url: string): Promise<boolean>;
  /** When a record's link stops working; 0 if it no longer leads here. */
  expiryOf(url: string): Promise<number>;
  /** Judges a caller's link: undefined when it does not lead into this store at all. */
  check(url: URL): Promise<{ name: string } | 'refused' | undefined>;
}
