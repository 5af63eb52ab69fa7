import { createHmac, randomBytes } from 'node:crypto';
import { readFile, link } from 'node:fs/promises';
import { join } from 'node:path';
import { lazy } from '../async/lazy.js';
import { isSameSecret } from '../digest.js';
import { decodeBlobName } from './blob-names.js';
import type { BlobStore } from './blob-store.js';
import { undefinedIfAbsent, withStagedFile } from './durable-files.js';
import type { LinkSigner } from './types.js';

type Permission = 'read' | 'create';

/** The key is kept in the data folder, so links outlive a restart. Of two processes making it, the first wins. */
async function loadSigningKey(root: string): Promise<Buffer> {
  const path = join(root, 'signing.key');
  const existing = await readFile(path).catch(undefinedIfAbsent);
  if (existing) return existing;
  await withStagedFile(join(root, 'incoming'), [randomBytes(32)], (staged) =>
    link(staged, path).catch((error: NodeJS.ErrnoException) => {
      if (error.code !== 'EEXIST') throw error;
    }),
  );
  return readFile(path);
}

/** Links to the `files` route, signed over the name, the permission and the expiry. */
export class LocalLinks implements LinkSigner {
  readonly maxLifeMs = Infinity;
  private readonly key = lazy(() => this.store.call(() => loadSigningKey(this.root)));

  constructor(
    private readonly root: string,
    private readonly store: BlobStore,
    private readonly baseUrl: () => string,
    private readonly now: () => number,
  ) {}

  readLink(name: string, expiresAt: number): Promise<string> {
    return this.sign(name, 'read', expiresAt);
  }

  async createLink(name: string, expiresAt: number): Promise<{ url: string; headers: Record<string, string> }> {
    return { url: await this.sign(name, 'create', expiresAt), headers: {} };
  }

  nameIn(url: string): string | undefined {
    if (!URL.canParse(url)) return undefined;
    const base = `${this.baseUrl()}/files/`;
    const path = url.startsWith(base)
      ? url.slice(base.length).split('?')[0]
      : /\/files\/(.+)/.exec(new URL(url).pathname)?.[1];
    return path === undefined ? undefined : decodeBlobName(path);
  }

  isInOtherAccount(): Promise<boolean> {
    return Promise.resolve(false);
  }

  expiryOf(url: string): Promise<number> {
    const leadsHere = url.startsWith(`${this.baseUrl()}/files/`);
    return Promise.resolve(leadsHere ? Number(new URL(url).searchParams.get('expires')) * 1000 || 0 : 0);
  }

  /** A valid signature proves a link ours under any of this machine's names. */
  async check(url: URL): Promise<{ name: string } | 'refused' | undefined> {
    const name = await this.verify(url, 'read');
    if (name !== undefined) return { name };
    return url.href.startsWith(`${this.baseUrl()}/files/`) ? 'refused' : undefined;
  }

  /** The blob that the link grants this permission on, if its signature holds and has not expired. */
  async verify(url: URL, permission: Permission): Promise<string | undefined> {
    const name = this.nameIn(url.href);
    const expires = url.searchParams.get('expires') ?? '';
    if (name === undefined || !(Number(expires) * 1000 > this.now())) return undefined;
    const expected = await this.signature(name, permission, expires);
    return isSameSecret(url.searchParams.get('sig') ?? '', expected) ? name : undefined;
  }

  private async sign(name: string, permission: Permission, expiresAt: number): Promise<string> {
    const expires = String(Math.ceil(expiresAt / 1000));
    return `${await this.store.urlOf(name)}?expires=${expires}&sig=${await this.signature(name, permission, expires)}`;
  }

  private async signature(name: string, permission: Permission, expires: string): Promise<string> {
    return createHmac('sha256', await this.key())
      .update(JSON.stringify([name, permission, expires]))
      .digest('base64url');
  }
}
