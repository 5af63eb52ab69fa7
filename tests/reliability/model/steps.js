// The calls that a random sequence is made of. Each tells the world what the rules now demand.
import { download, form } from '../../support/client.js';
import { borrowAsCortex, ended, holdConversion } from '../../support/holds.js';
import { docxOf } from '../../support/samples.js';
import { DAY } from '../../support/service.js';

let serial = 0;
const newText = () => `Text ${++serial} ends.`;
const isKeptForGood = (file) => [...file.holders.values()].includes(true);
const isHeldByOthers = (file, contextId) => [...file.holders.keys()].some((other) => other !== contextId);

/** The file that this context's hash check gives, with a link that works. */
async function visibleFile(world, { hash, contextId }) {
  const { status, body } = await world.service.checkHash(hash, { contextId });
  const hasRecord = (await world.service.recordOf(hash, contextId)) ?? (await world.service.recordOf(hash));
  expect(status).toBe(hasRecord ? 200 : 404);
  if (status !== 200) return undefined;
  world.promise(body);
  if (!body.permanent) expect(Date.parse(body.expiresAt)).toBeGreaterThan(world.now() + DAY - 60_000);
  const file = world.fileAt(body.url);
  file.links[0] = body.url;
  return file;
}

/** A context stops holding a hash's files. Each goes, unless rule 3 protects it. */
function letGo(world, { hash, contextId }) {
  for (const file of world.kept().filter((each) => each.hash === hash && each.holders.has(contextId))) {
    file.holders.delete(contextId);
    file.touchedAt = world.now();
    if (contextId === undefined ? !isKeptForGood(file) : file.holders.size === 0) file.fate = 'deleted';
  }
}

export const STEPS = {
  async upload(world, { id, requestId }) {
    const text = newText();
    world.add((await world.service.upload('a.txt', text, { ...id, requestId })).body, text);
  },

  check: (world, { id }) => visibleFile(world, id),

  async borrow(world, { id }) {
    if (id.contextId && (await visibleFile(world, id))) await borrowAsCortex(world.service, id.hash, id.contextId);
  },

  async retain(world, { id, flag: isPermanent }) {
    const own = await world.service.recordOf(id.hash, id.contextId);
    const record = own ?? (isPermanent ? await world.service.recordOf(id.hash) : undefined);
    const { status, body } = await world.service.setRetention(id.hash, isPermanent ? 'permanent' : 'temporary', id);
    expect(status).toBe(record ? 200 : 404);
    if (!record) return;
    for (const file of world.kept()) if (file.hash === id.hash) file.touchedAt = world.now();
    world.promise(body);
    if (!own) world.fileAt(body.url).holders.set(id.contextId, true);
  },

  async clear(world, { id }) {
    const record = await world.service.recordOf(id.hash, id.contextId);
    expect((await world.service.process({ clearHash: true, ...id })).status).toBe(record ? 200 : 404);
  },

  async deleteHash(world, { id }) {
    const [own, shared] = [await world.service.recordOf(id.hash, id.contextId), await world.service.recordOf(id.hash)];
    const held = world.kept().filter((file) => file.hash === id.hash && file.holders.has(id.contextId));
    const isOnlyShared = (file) => id.contextId !== undefined && JSON.stringify(shared ?? '').includes(file.name);
    const reachesSomething = own !== undefined || !held.every(isOnlyShared);
    expect((await world.service.delete(id)).status).toBe(reachesSomething ? 200 : 404);
    if (reachesSomething) letGo(world, id);
  },

  async deleteRequest(world, { id: { hash, contextId }, requestId, flag: withHash }) {
    const wasPermanent = (await world.service.recordOf(hash, contextId))?.permanent;
    expect((await world.service.delete({ requestId, contextId, hash: withHash ? hash : undefined })).status).toBe(200);
    if (wasPermanent) expect(await world.service.recordOf(hash, contextId)).toBeDefined();
    for (const file of world.kept().filter((each) => each.requestId === requestId)) {
      if (!isKeptForGood(file) && (contextId === undefined || !isHeldByOthers(file, contextId))) file.fate = 'deleted';
    }
  },

  async erase(world, { id: { contextId = 'a' } }) {
    expect((await world.service.call('DELETE', '/api/files', { query: { contextId } })).status).toBe(200);
    expect((await world.service.call('GET', '/api/files', { query: { contextId } })).body).toEqual({ files: [] });
    for (const hash of world.hashes) letGo(world, { hash, contextId });
    for (const extra of world.extras)
      if (extra.contextId === contextId && extra.fate === 'kept') extra.fate = 'deleted';
  },

  /** Sent twice, as after a lost reply. */
  async save(world, { id }) {
    const file = await visibleFile(world, id);
    if (!file) return;
    const send = () =>
      world.service.process({ uri: file.links[0], save: true, requestId: 'saved', contextId: id.contextId });
    const [first, second] = [await send(), await send()];
    expect([first.status, second.status, second.body.url]).toEqual([200, 200, first.body.url]);
    const read = async () => (await download(first.body.url)).text.trim();
    world.extras.push({ contextId: id.contextId, read, text: file.text, bornAt: world.now(), fate: 'kept' });
    if (!isKeptForGood(file) && !isHeldByOthers(file, id.contextId)) file.fate = 'open';
  },

  async job(world, { id, flag: byLink }) {
    const file = await visibleFile(world, id);
    if (!file) return;
    const query = { ...(byLink ? { uri: file.links[0], contextId: id.contextId } : id), async: true };
    const job = await ended(world.service, await world.service.call('GET', '/api/markitdown', { query }));
    expect(job.result.text.trim()).toBe(file.text);
    file.jobs.push(job.id);
  },

  async fetch(world, { id }) {
    const file = await visibleFile(world, id);
    if (file) expect((await world.service.process({ fetch: file.links[0], contextId: id.contextId })).status).toBe(200);
  },

  /** Sent twice too. */
  async bucket(world, { id: { contextId } }) {
    const [text, path] = [newText(), `/v1/files/b${serial}`];
    for (let sent = 0; sent < 2; sent++)
      await world.service.call('POST', path, { body: form([['a.txt', text]], { contextId }) });
    const read = async () => (await world.service.call('GET', path, { query: { contextId } })).text;
    world.extras.push({ contextId, read, text: `\`\`\`a.txt\n${text}\n\`\`\`\n\n`, bornAt: world.now(), fate: 'kept' });
  },

  /** Another call runs from start to end while an upload's conversion is held. */
  async overlap(world, step) {
    const [text, hold] = [newText(), holdConversion(world.service)];
    const uploading = world.service.upload('a.docx', docxOf(text), { ...step.id, requestId: step.requestId });
    await hold.reached;
    await STEPS[step.rival](world, step).finally(hold.release);
    const { status, body } = await uploading;
    expect(['deleteRequest', 'erase'].includes(step.rival) ? [200, 409] : [200]).toContain(status);
    if (status === 200) world.add(body, text);
  },

  async wait(world) {
    world.service.advanceClock(14.6 * DAY);
    await world.service.cleanup();
    for (const file of world.kept().filter((each) => !isKeptForGood(each) && each.promisedUntil <= world.now())) {
      file.fate = 'open';
      const isOverdue = file.touchedAt + 30 * DAY < world.now();
      if (isOverdue)
        expect([file.name, await world.service.services.primary.exists(file.name)]).toEqual([file.name, false]);
    }
    // A saved text's link is as old as its first save, which this one may have repeated.
    for (const extra of world.extras) if (extra.bornAt + 28 * DAY < world.now()) extra.fate = 'lapsed';
  },
};
