import { digest } from '../digest.js';
import { stemOf } from '../storage/blob-names.js';
import type { RecordId } from './record-keys.js';
import { serviceKey, type StateStore } from './state-store.js';

/** Where a file is, or belongs, in each store. Older records use different names in the two. */
export interface Copy {
  name: string;
  mirrorName: string;
}

/** `pinned` is a context's wish to keep a shared file for which it has no record of its own. */
const CLAIM_KINDS = ['temporary', 'permanent', 'pinned'] as const;

/** That a file belongs to a hash. It outlives the record, which `clearHash` or Cortex itself may remove. */
export interface Claim extends Copy {
  kind: (typeof CLAIM_KINDS)[number];
}

/** A blob that was made from a file and goes with it, such as a job's result. */
export interface Product {
  name: string;
  /** The context of the call that made it. */
  contextId?: string;
}

/** Stale products are cleared a few at a time, whenever one is added. */
const TRIM_COUNT = 20;

const claimsKey = ({ hash, contextId }: RecordId): string => serviceKey('claims', digest(hash, contextId));
const borrowersKey = (name: string): string => serviceKey('borrowers', digest(stemOf(name)));
const productsKey = (name: string): string => serviceKey('products', digest(stemOf(name)));
const hashesKey = (contextId: string): string => serviceKey('context', digest(contextId), 'hashes');
const blobsKey = (contextId: string): string => serviceKey('context', digest(contextId), 'blobs');

const copyMember = ({ name, mirrorName }: Copy): string =>
  JSON.stringify(name === mirrorName ? [name] : [name, mirrorName]);
const idMember = ({ hash, contextId }: RecordId): string => JSON.stringify({ hash, contextId });
const productMember = ({ name, contextId }: Product): string => JSON.stringify({ name, contextId });

/** What records alone cannot tell without a scan: a hash's files, a file's other users, and a context's contents. */
export class FileIndex {
  constructor(private readonly state: StateStore) {}

  mustHaveRoom(): Promise<void> {
    return this.state.mustHaveRoom();
  }

  async claimsOf(id: RecordId): Promise<Claim[]> {
    return Array.from(await this.state.scoresOf(claimsKey(id)), ([member, score]) => {
      const [name, mirrorName = name] = JSON.parse(member) as [string, string?];
      return { name, mirrorName, kind: CLAIM_KINDS[score]! };
    });
  }

  /** Also lists the hash in its context, so that an erase reaches whatever is claimed. */
  async claim(id: RecordId, copies: Copy[], kind: Claim['kind']): Promise<void> {
    await Promise.all([
      this.listHash(id),
      ...copies.map((copy) => this.state.setScore(claimsKey(id), copyMember(copy), CLAIM_KINDS.indexOf(kind))),
    ]);
  }

  async unclaim(id: RecordId, copies: Copy[]): Promise<void> {
    await Promise.all(copies.map((copy) => this.state.removeMember(claimsKey(id), copyMember(copy))));
  }

  /** The ids, besides its owner's, under which a record may point at the file. Only reading them tells which do. */
  async borrowersOf(name: string): Promise<RecordId[]> {
    return (await this.members(borrowersKey(name))).map((member) => JSON.parse(member) as RecordId);
  }

  async addBorrower(name: string, id: RecordId): Promise<void> {
    await Promise.all([this.listHash(id), this.state.setScore(borrowersKey(name), idMember(id), 0)]);
  }

  removeBorrower(name: string, id: RecordId): Promise<void> {
    return this.state.removeMember(borrowersKey(name), idMember(id));
  }

  async productsOf(source: string): Promise<Product[]> {
    return (await this.members(productsKey(source))).map((member) => JSON.parse(member) as Product);
  }

  /** By `forgetAt` the products have expired by themselves. */
  async addProducts(source: string, products: Product[], forgetAt: number, now: number): Promise<void> {
    const key = productsKey(source);
    const stale = await this.state.membersUpTo(key, now, TRIM_COUNT + products.length);
    await Promise.all(stale.map((member) => this.state.removeMember(key, member)));
    await Promise.all(products.map((product) => this.state.setScore(key, productMember(product), forgetAt)));
  }

  removeProduct(source: string, product: Product): Promise<void> {
    return this.state.removeMember(productsKey(source), productMember(product));
  }

  /** For a file that is gone. */
  async forgetFile(name: string): Promise<void> {
    await Promise.all([this.state.removeSet(borrowersKey(name)), this.state.removeSet(productsKey(name))]);
  }

  /** The hashes under which a context may have a record or a claim. */
  hashesOf(contextId: string): Promise<string[]> {
    return this.members(hashesKey(contextId));
  }

  async listHash({ hash, contextId }: RecordId): Promise<void> {
    if (contextId !== undefined) await this.state.setScore(hashesKey(contextId), hash, 0);
  }

  async unlistHash({ hash, contextId }: RecordId): Promise<void> {
    if (contextId !== undefined) await this.state.removeMember(hashesKey(contextId), hash);
  }

  /** The blobs that were stored under a context and that no hash claims. */
  blobsOf(contextId: string): Promise<string[]> {
    return this.members(blobsKey(contextId));
  }

  async listBlob(contextId: string | undefined, name: string): Promise<void> {
    if (contextId !== undefined) await this.state.setScore(blobsKey(contextId), name, 0);
  }

  async unlistBlob(contextId: string | undefined, name: string): Promise<void> {
    if (contextId !== undefined) await this.state.removeMember(blobsKey(contextId), name);
  }

  private async members(key: string): Promise<string[]> {
    return [...(await this.state.scoresOf(key)).keys()];
  }
}
