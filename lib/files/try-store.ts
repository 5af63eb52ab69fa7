import { randomUUID } from 'node:crypto';
import { collectBytes } from '../async/byte-streams.js';
import { ignore } from '../async/deadline.js';
import type { BlobStore } from '../storage/blob-store.js';
import { describeBlob } from './internal/write-blob.js';
import { shortLink } from './links.js';
import type { Uses } from './stores.js';

/** Takes a small blob through its whole life. Tags and signed links each need a permission of their own. */
export async function tryBlobStore(
  ctx: Uses<'primary' | 'links' | 'config' | 'now' | 'signal'>,
  store: BlobStore,
): Promise<void> {
  // No request's folder starts with `~`.
  const name = `~doctor/${randomUUID()}.txt`;
  await store.mustHaveRoom();
  await store.put(
    name,
    Buffer.from(name),
    describeBlob(ctx, { contentType: 'text/plain' }, { role: 'working' }),
    ctx.signal,
  );
  try {
    if ((await collectBytes(store.read(name))).toString() !== name) throw new Error('A file was read back changed');
    if (!(await store.update(name, 'temporary', {}))) throw new Error("A file's retention could not be set");
    if (store === ctx.primary && typeof (await ctx.links.check(new URL(await shortLink(ctx, name)))) !== 'object')
      throw new Error('A freshly signed link was refused');
  } catch (error) {
    await store.delete(name).catch(ignore);
    throw error;
  }
  await store.delete(name);
  if (await store.exists(name)) throw new Error('A deleted file is still there');
}
