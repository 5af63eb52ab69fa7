import type { UserDelegationKey } from '@azure/storage-blob';
import { lazy } from '../async/lazy.js';
import { AZURE_CLIENT_OPTIONS, statusOf, type AzureClients } from './azure-clients.js';
import { decodeBlobName } from './blob-names.js';
import type { BlobStore } from './blob-store.js';
import type { LinkSigner } from './types.js';

const DAY_MS = 86_400_000;
const CLOCK_SKEW_MS = 15 * 60_000;
/** Azure issues a delegation key for 7 days at most. Ours is renewed daily, so a link can always live for 5. */
const DELEGATION_KEY_LIFE_MS = 6.5 * DAY_MS;
const DELEGATED_LINK_LIFE_MS = 5 * DAY_MS;

/** Anything else in a caller's query could turn our check of the link into a different operation. */
const SAS_PARAMETER = /^(s[vsprtei]|srt|spr|sip|sig|ses|sdd|scid|sk[a-z]+|s[a-z]+oid|rsc[cdelt])$/;

function accountIn(url: string): string | undefined {
  return /^https?:\/\/([a-z0-9]+)\.(?:z\d+\.)?blob\./i.exec(url)?.[1]?.toLowerCase();
}

/** Shared access signatures, from the account key or, under a managed identity, from a user delegation key. */
export class AzureLinks implements LinkSigner {
  readonly maxLifeMs: number;

  private readonly delegationKey = lazy(async (): Promise<UserDelegationKey> => {
    const { service } = await this.clients.blobs();
    const [from, to] = [new Date(this.now() - CLOCK_SKEW_MS), new Date(this.now() + DELEGATION_KEY_LIFE_MS)];
    return this.store.call((abortSignal) => service.getUserDelegationKey(from, to, { abortSignal }));
  });

  constructor(
    private readonly clients: AzureClients,
    private readonly store: BlobStore,
    private readonly settings: { containerName: string; hasAccountKey: boolean },
    private readonly now: () => number,
  ) {
    this.maxLifeMs = settings.hasAccountKey ? Infinity : DELEGATED_LINK_LIFE_MS;
  }

  readLink(name: string, expiresAt: number): Promise<string> {
    return this.sign(name, 'r', expiresAt);
  }

  async createLink(name: string, expiresAt: number): Promise<{ url: string; headers: Record<string, string> }> {
    await this.store.ping();
    return { url: await this.sign(name, 'c', expiresAt), headers: { 'x-ms-blob-type': 'BlockBlob' } };
  }

  nameIn(url: string): string | undefined {
    // The emulator puts the account name before the container.
    const [, first, second, ...rest] = URL.canParse(url) ? new URL(url).pathname.split('/') : [];
    if (second === this.settings.containerName && rest.length > 0 && first !== second)
      return decodeBlobName(rest.join('/'));
    return first === this.settings.containerName ? decodeBlobName([second, ...rest].join('/')) : undefined;
  }

  async isInOtherAccount(url: string): Promise<boolean> {
    const account = accountIn(url);
    return account !== undefined && account !== (await this.accountName());
  }

  async expiryOf(url: string): Promise<number> {
    const { container } = await this.clients.blobs();
    if (!url.startsWith(`${container.url}/`)) return 0;
    return Date.parse(new URL(url).searchParams.get('se') ?? '') || 0;
  }

  /** Storage itself judges the signature, so links made by any tool or earlier key are judged rightly. */
  async check(url: URL): Promise<{ name: string } | 'refused' | undefined> {
    const { sdk, container } = await this.clients.blobs();
    const home = new URL(`${container.url}/`);
    if (url.origin !== home.origin || !url.pathname.startsWith(home.pathname)) return undefined;
    const name = decodeBlobName(url.pathname.slice(home.pathname.length));
    if (name === undefined || !url.searchParams.get('sig')) return 'refused';
    const query = url.search.slice(1).split('&');
    const signature = query.filter((pair) => SAS_PARAMETER.test(pair.split('=')[0]!)).join('&');
    const asCaller = new sdk.BlobClient(
      `${await this.store.urlOf(name)}?${signature}`,
      undefined,
      AZURE_CLIENT_OPTIONS,
    );
    return this.store.call(async (abortSignal) => {
      try {
        await asCaller.getProperties({ abortSignal });
        return { name };
      } catch (error) {
        const status = statusOf(error) ?? 500;
        if (status >= 500 || status === 408 || status === 429) throw error;
        return 'refused';
      }
    });
  }

  private async sign(blobName: string, permission: 'r' | 'c', expiresAt: number): Promise<string> {
    const { sdk, service } = await this.clients.blobs();
    // No start time: a store whose clock is behind ours would refuse the link at first.
    const values = {
      containerName: this.settings.containerName,
      blobName,
      permissions: sdk.BlobSASPermissions.parse(permission),
      expiresOn: new Date(expiresAt),
    };
    const query =
      service.credential instanceof sdk.StorageSharedKeyCredential
        ? sdk.generateBlobSASQueryParameters(values, service.credential)
        : sdk.generateBlobSASQueryParameters(values, await this.freshDelegationKey(), await this.accountName());
    return `${await this.store.urlOf(blobName)}?${query.toString()}`;
  }

  /** For an endpoint in a DNS zone, `account.z12.blob...`, the SDK gives an empty name. */
  private async accountName(): Promise<string> {
    const { service } = await this.clients.blobs();
    return accountIn(service.url) ?? service.accountName;
  }

  private async freshDelegationKey(): Promise<UserDelegationKey> {
    const pending = this.delegationKey();
    const key = await pending;
    if (key.signedStartsOn.getTime() > this.now() - DAY_MS) return key;
    if (this.delegationKey.peek() === pending) this.delegationKey.reset();
    return this.delegationKey();
  }
}
