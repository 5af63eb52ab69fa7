import { unescape } from 'node:querystring';
import { ServiceError } from '../errors.js';
import { UnreachableError, withDownload } from '../http/download.js';
import { INACCESSIBLE_URL, parseSourceUrl } from '../http/source-url.js';
import type { BlobInfo, BlobStore } from '../storage/blob-store.js';
import { mirrorNameIn } from '../storage/storage.js';
import type { Scratch } from '../temp-disk.js';
import { displayName } from './file-names.js';
import { identify, openStored, type LocalFile } from './local-file.js';
import type { IncomingFile } from './receive-file.js';
import type { IntakeStores } from './stores.js';

function forbidden(reason: string): ServiceError {
  return new ServiceError('url_forbidden', `${INACCESSIBLE_URL}: ${reason}`);
}

function fileIsGone(): ServiceError {
  return new UnreachableError('the file is no longer stored');
}

async function findInMirror(ctx: IntakeStores, uri: string): Promise<[BlobStore, BlobInfo | undefined]> {
  const { mirror, config } = ctx;
  if (!mirror) throw forbidden('gs:// needs the GCS mirror to be configured');
  // Our own addresses are not percent-encoded, but a caller may have encoded one.
  const names = [...new Set([uri, unescape(uri)])].flatMap((address) => mirrorNameIn(config, address) ?? []);
  if (names.length === 0) throw forbidden('a gs:// URL must name an object in the configured bucket');
  for (const name of names) {
    const blob = await mirror.stat(name);
    if (blob) return [mirror, blob];
  }
  return [mirror, undefined];
}

async function findOurs(ctx: IntakeStores, uri: string): Promise<[BlobStore, BlobInfo | undefined] | undefined> {
  const url = parseSourceUrl(uri);
  if (url.protocol === 'gs:') return findInMirror(ctx, uri);
  const link = await ctx.links.check(url);
  if (link === 'refused') throw forbidden('the link is unsigned, altered or expired, or its file is gone');
  return link && [ctx.primary, await ctx.primary.stat(link.name)];
}

/** A fetch asks this before it trusts its cache, which may outlive the file that the link led to. */
export async function mustNotLeadToDeletedFile(ctx: IntakeStores, uri: string): Promise<void> {
  const url = parseSourceUrl(uri);
  if (url.protocol === 'gs:') {
    if (!(await findInMirror(ctx, uri))[1]) throw fileIsGone();
    return;
  }
  const name = ctx.links.nameIn(uri);
  if (name === undefined || (await ctx.primary.exists(name))) return;
  // For a link of ours this throws what opening it would, and for any other it finds nothing.
  if (await findOurs(ctx, uri)) throw fileIsGone();
}

/**
 * Brings the file behind a URL to hand. One of our own is read straight from its store, and only with a valid link;
 * any other is downloaded, to disk unless `receive` takes it.
 */
export async function openUri(
  ctx: IntakeStores,
  scratch: Scratch,
  uri: string,
  receive?: (incoming: IncomingFile) => Promise<LocalFile>,
): Promise<LocalFile> {
  const ours = await findOurs(ctx, uri);
  if (ours) {
    const [store, blob] = ours;
    if (!blob) throw fileIsGone();
    return openStored(scratch, store, blob);
  }
  const toDisk = async ({ bytes, filename, contentType }: IncomingFile): Promise<LocalFile> =>
    identify({ ...(await scratch.save(bytes)), filename: displayName(filename), contentType, isWhole: true, scratch });
  const { fetchAllowHosts: allowHosts, maxFileBytes } = ctx.config;
  const maxBytes = receive ? maxFileBytes : Math.min(maxFileBytes, ctx.tempDisk.maxBytes);
  return withDownload(uri, { allowHosts, maxBytes, signal: ctx.signal }, receive ?? toDisk);
}
