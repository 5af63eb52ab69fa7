// What the callers of one random sequence have been promised, and the four rules checked against it.
import { copiesOf } from '#lib/files/record-copies.js';
import { stemOf } from '#lib/storage/blob-names.js';
import { download } from '../../support/client.js';
import { jobAt } from '../../support/holds.js';
import { DAY } from '../../support/service.js';

export const CONTEXTS = [undefined, 'a', 'b'];

export class World {
  /**
   * A file is `{ name, links, text, hash, requestId, holders, promisedUntil, touchedAt, jobs, fate }`. `holders` maps
   * each context that holds it to whether for good. `fate` is `kept`, `deleted`, `lapsed` (expired, or spent by a
   * save), or `open` after a step that was allowed, but not bound, to remove it.
   */
  files = [];
  /** Saved texts, buckets and fetched copies: `{ contextId, read, text, requestId?, bornAt, fate }`. */
  extras = [];

  constructor(service, hashes) {
    Object.assign(this, {
      service,
      hashes,
      ids: hashes.flatMap((hash) => CONTEXTS.map((contextId) => ({ hash, contextId }))),
    });
  }

  now = () => this.service.services.now();
  kept = () => this.files.filter(({ fate }) => fate === 'kept');
  fileAt = (url) => this.files.find(({ name }) => name === this.service.nameOf(url));

  add({ url, converted, hash, requestId, contextId, expiresAt }, text) {
    const links = [url, converted?.url].filter(Boolean);
    const file = { name: this.service.nameOf(url), links, text, hash, requestId, contextId, jobs: [], fate: 'kept' };
    this.files.push(Object.assign(file, { holders: new Map(), promisedUntil: 0 }));
    this.promise({ url, expiresAt });
  }

  /** A reply has said until when the file stays. */
  promise({ url, expiresAt }) {
    const file = this.fileAt(url);
    file.promisedUntil = Math.max(file.promisedUntil, Date.parse(expiresAt) || 0);
    file.touchedAt = this.now();
  }

  /** Holding is read off the records themselves, and outlasts a record that is only cleared. */
  async readRecords() {
    for (const { hash, contextId } of this.ids) {
      const record = await this.service.recordOf(hash, contextId);
      for (const { name } of record ? copiesOf(this.service.services, record) : []) {
        const file = this.kept().find((each) => each.name === name);
        if (file?.holders.get(contextId) && !record.permanent) file.touchedAt = this.now();
        file?.holders.set(contextId, record.permanent === true);
      }
    }
  }

  /** Rules 1 and 3: whatever no step was allowed to remove is still there, whole. */
  async expectKeptToBeReadable() {
    const { links, primary } = this.service.services;
    for (const file of this.files.filter(({ fate }) => fate === 'open'))
      file.fate = (await primary.exists(file.name)) ? 'kept' : 'lapsed';
    for (const file of this.kept()) {
      // The link is signed anew, since a permanent file outlives its first one.
      const { status, text } = await download(
        await links.readLink(this.service.nameOf(file.links.at(-1)), this.now() + DAY),
      );
      expect([file.name, status, text.trim(), await primary.exists(file.name)]).toEqual([
        file.name,
        200,
        file.text,
        true,
      ]);
    }
    for (const extra of this.extras.filter(({ fate }) => fate === 'kept')) expect(await extra.read()).toBe(extra.text);
  }

  /** Rule 2: each blob is on its way to expire, or a hash holds it. And none is left over from a file that has gone. */
  async expectNothingStranded() {
    const { primary, mirror, expiry } = this.service.services;
    const expiring = new Set((await expiry.due(Number.MAX_SAFE_INTEGER, 10_000)).map(({ name }) => name));
    const [stored, mirrored = []] = await Promise.all([primary.list(), mirror?.list()]);
    for (const { name, facts } of [...stored, ...mirrored]) {
      const file = this.kept().find((each) => stemOf(each.name) === stemOf(name));
      if (this.hashes.includes(facts.hash)) expect([name, file?.fate]).toEqual([name, 'kept']);
    }
    for (const { name } of stored) {
      const willExpire = expiring.has(name) && (await primary.retentionOf(name)) === 'temporary';
      const file = this.kept().find((each) => stemOf(each.name) === stemOf(name));
      expect([name, willExpire || [...(file?.holders.values() ?? [])].includes(true)]).toEqual([name, true]);
    }
  }

  /** Rule 4: no route gives a deleted file's text. */
  async expectDeletedToBeGone() {
    const { service } = this;
    for (const file of this.files.filter(({ fate, isChecked }) => fate === 'deleted' && !isChecked)) {
      file.isChecked = true;
      expect([file.name, await service.services.primary.exists(file.name)]).toEqual([file.name, false]);
      for (const id of file.jobs) expect((await jobAt(service, id)).text).not.toContain(file.text);
      for (const contextId of CONTEXTS) {
        expect((await service.process({ fetch: file.links[0], contextId })).status).toBe(400);
        const extract = await service.call('GET', '/api/markitdown', { query: { hash: file.hash, contextId } });
        expect(extract.text).not.toContain(file.text);
      }
    }
    for (const extra of this.extras.filter(({ fate }) => fate === 'deleted')) {
      extra.fate = 'lapsed';
      expect(await extra.read()).not.toBe(extra.text);
    }
  }

  async expectTheFourRules() {
    await this.expectKeptToBeReadable();
    await this.readRecords();
    await this.expectNothingStranded();
    await this.expectDeletedToBeGone();
  }
}
