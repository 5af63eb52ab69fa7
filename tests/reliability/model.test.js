// Random sequences of calls, checked step by step against a plain model of the rules.
import fc from 'fast-check';
import { DAY, onBothStacks } from '../support/service.js';

class Model {
  day = 0;
  files = [];
  /** By `hash/context`: `{ files, permanent }`, the current file last. */
  records = new Map();

  own = ({ hash, contextId }) => this.records.get(`${hash}/${contextId}`);
  visible = (id) => this.own(id) ?? this.own({ hash: id.hash });
  forget = ({ hash, contextId }) => this.records.delete(`${hash}/${contextId}`);

  upload(id, file) {
    const record = this.own(id) ?? { files: [], permanent: false };
    this.records.set(`${id.hash}/${id.contextId}`, record);
    Object.assign(file, { permanent: record.permanent, expiresOn: this.day + 30, stored: true });
    record.files.push(file);
    this.files.push(file);
  }

  removeTemporary(matches) {
    for (const file of this.files) if (!file.permanent && matches(file)) file.stored = false;
    for (const [key, { files }] of this.records) if (!files.at(-1).stored) this.records.delete(key);
  }
}

const found = (record) => (record ? 200 : 404);

const STEPS = {
  async upload(model, service, { id, requestId }) {
    const { body } = await service.upload('a.txt', 'x', { ...id, requestId });
    model.upload(id, { name: service.nameOf(body.url), requestId });
    expect(body.permanent).toBe(model.own(id).permanent);
  },
  async check(model, service, { id }) {
    const { status, body } = await service.checkHash(id.hash, id);
    const record = model.visible(id);
    expect([status, body && service.nameOf(body.url), body?.permanent]).toEqual([
      found(record),
      record?.files.at(-1).name,
      record?.permanent,
    ]);
  },
  async retain(model, service, { id, permanent }) {
    const record = permanent ? model.visible(id) : model.own(id);
    expect((await service.setRetention(id.hash, permanent ? 'permanent' : 'temporary', id)).status).toBe(found(record));
    for (const each of record ? [record, ...record.files] : [])
      Object.assign(each, { permanent, expiresOn: model.day + 30 });
  },
  async clear(model, service, { id }) {
    expect((await service.process({ clearHash: true, ...id })).status).toBe(found(model.forget(id)));
  },
  async deleteHash(model, service, { id }) {
    for (const file of model.own(id)?.files ?? []) file.stored = false;
    expect((await service.delete(id)).status).toBe(found(model.forget(id)));
  },
  async deleteRequest(model, service, { requestId }) {
    expect((await service.delete({ requestId })).status).toBe(200);
    model.removeTemporary((file) => file.requestId === requestId);
  },
  async wait(model, service) {
    model.day += 16;
    service.advanceClock(16 * DAY);
    await service.cleanup();
    model.removeTemporary((file) => file.expiresOn <= model.day);
  },
};

const stepArbitrary = fc.record({
  kind: fc.constantFrom('upload', 'upload', 'retain', ...Object.keys(STEPS)),
  hash: fc.constantFrom('h1', 'h1', 'h2'),
  contextId: fc.constantFrom(undefined, 'a', 'b'),
  request: fc.constantFrom('r1', 'r10'),
  permanent: fc.boolean(),
});

onBothStacks((service, { mirrored }) => {
  test('any sequence of calls agrees with the model', async () => {
    let run = 0;
    const property = fc.asyncProperty(fc.array(stepArbitrary, { minLength: 15, maxLength: 30 }), async (steps) => {
      const model = new Model();
      const prefix = `run${run++}`;
      for (const { kind, hash, contextId, request, permanent } of steps) {
        await STEPS[kind](model, service, {
          id: { hash: prefix + hash, contextId },
          requestId: prefix + request,
          permanent,
        });
        const expected = model.files
          .filter((file) => file.stored)
          .map((file) => file.name)
          .sort();
        const actual = await Promise.all(['r1', 'r10'].map((folder) => service.namesIn(prefix + folder)));
        expect(actual.flat().sort()).toEqual(expected);
      }
      for (const hash of ['h1', 'h2'])
        for (const contextId of [undefined, 'a', 'b'])
          await STEPS.check(model, service, { id: { hash: prefix + hash, contextId } });
      if (mirrored)
        expect(await service.namesIn(`${prefix}r1`, service.services.mirror)).toEqual(
          await service.namesIn(`${prefix}r1`),
        );
    });
    await fc.assert(property, { seed: 5, numRuns: Number(process.env.MODEL_RUNS ?? (mirrored ? 4 : 12)) });
  }, 600_000);
});
