// Random sequences of calls, with the four rules of a file's life checked after every step.
import fc from 'fast-check';
import { DAY, onBothStacks } from '../support/service.js';
import { STEPS } from './model/steps.js';
import { CONTEXTS, World } from './model/world.js';

const OFTEN = ['upload', 'upload', 'upload', 'borrow', 'borrow', 'retain', 'retain', 'deleteHash', 'deleteHash'];

const stepArbitrary = fc.record({
  kind: fc.constantFrom(...OFTEN, ...Object.keys(STEPS)),
  rival: fc.constantFrom('deleteRequest', 'deleteRequest', 'deleteHash', 'erase', 'retain'),
  hash: fc.constantFrom(0, 0, 0, 0, 1),
  contextId: fc.constantFrom(undefined, ...CONTEXTS),
  requestId: fc.constantFrom('r1', 'r10'),
  flag: fc.constantFrom(true, true, false),
});

onBothStacks((service, { mirrored }) => {
  /** Rule 2 in full: deleting each hash, erasing each context and waiting leaves nothing. */
  async function expectAllToBeReachable(world) {
    for (const id of [...world.ids, ...world.ids]) await service.delete(id);
    expect((await service.services.primary.list()).filter(({ facts }) => world.hashes.includes(facts.hash))).toEqual(
      [],
    );
    service.advanceClock(31 * DAY);
    await service.cleanup();
    expect([await service.namesIn(), await service.namesIn(undefined, service.services.mirror)]).toEqual([[], []]);
  }

  test('the four rules hold after every step of any sequence', async () => {
    const numRuns = Number(process.env.MODEL_RUNS ?? (mirrored ? 4 : 16));
    const sequences = fc.sample(fc.array(stepArbitrary, { minLength: 25, maxLength: 25 }), {
      seed: 5,
      numRuns,
      unbiased: true,
    });
    for (const [run, steps] of sequences.entries()) {
      const world = new World(service, [`run${run}h1`, `run${run}h2`]);
      const taken = [];
      try {
        for (const { hash, contextId, ...step } of steps) {
          taken.push(JSON.stringify({ hash, contextId, ...step }));
          await STEPS[step.kind](world, { ...step, id: { hash: world.hashes[hash], contextId } });
          await world.expectTheFourRules();
        }
        await expectAllToBeReachable(world);
      } catch (cause) {
        throw new Error(`Sequence ${run} broke a rule after:\n${taken.join('\n')}`, { cause });
      }
    }
  }, 900_000);
});
