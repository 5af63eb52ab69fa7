import type { Bytes } from '../async/byte-streams.js';
import { ServiceError } from '../errors.js';
import type { BlobInfo } from '../storage/blob-store.js';
import { LocalLinks } from '../storage/local-links.js';
import type { Uses } from './stores.js';

const notFound = (): ServiceError => new ServiceError('not_found', 'File not found');
const refused = (): ServiceError => new ServiceError('forbidden', 'The link is unsigned, altered or expired');

function localLinks({ links }: Uses<'links'>): LocalLinks {
  if (links instanceof LocalLinks) return links;
  throw notFound();
}

/** Names are unguessable, so saying that one is missing gives nothing away, whatever its link. */
export async function findLinkedFile(ctx: Uses<'links' | 'primary'>, url: URL): Promise<BlobInfo> {
  const links = localLinks(ctx);
  const name = links.nameIn(url.href);
  const blob = name === undefined ? undefined : await ctx.primary.stat(name);
  if (!blob) throw notFound();
  if ((await links.verify(url, 'read')) === undefined) throw refused();
  return blob;
}

/** What Blob Storage does for a direct upload's link: writes one new blob, with no facts until it is completed. */
export async function createLinkedFile(
  ctx: Uses<'links' | 'primary' | 'locks' | 'signal'>,
  url: URL,
  bytes: () => Bytes,
): Promise<void> {
  const name = await localLinks(ctx).verify(url, 'create');
  if (name === undefined) throw refused();
  const written = await ctx.locks.ifFree(['create', name], async () => {
    if (await ctx.primary.exists(name)) return false;
    await ctx.primary.mustHaveRoom();
    await ctx.primary.put(
      name,
      bytes(),
      { contentType: 'application/octet-stream', retention: 'temporary', facts: {} },
      ctx.signal,
    );
    return true;
  });
  if (!written?.result) throw new ServiceError('conflict', 'The link has already been used');
}
