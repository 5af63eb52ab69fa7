import { Scheduler } from '#lib/async/scheduler.js';

const settled = () => new Promise(setImmediate);

/** Queues a piece for each owner in turn, and gives the order in which they ran. */
async function orderOf(scheduler, owners) {
  const order = [];
  await Promise.all(owners.map((owner) => scheduler.run({ owner }, async () => (order.push(owner), settled()))));
  return order.join('');
}

test('owners take turns, however many pieces one of them has queued', async () => {
  expect(await orderOf(new Scheduler({ places: 1 }), [...'aaaabbc'])).toBe('abcabaa');
});

test('an owner who is alone gets every place, and gives the first free one to a newcomer', async () => {
  const scheduler = new Scheduler({ places: 2 });
  const held = [await scheduler.take({ owner: 'a' }), await scheduler.take({ owner: 'a' })];
  const order = orderOf(scheduler, [...'aab']);
  held[0]();
  held[0]();
  expect([await order, scheduler.takeIfFree('c') !== undefined, scheduler.takeIfFree('c')]).toEqual([
    'baa',
    true,
    undefined,
  ]);
});

test('past its share, one owner alone is refused', async () => {
  const scheduler = new Scheduler({ places: 1, waiting: { total: 3, perOwner: 1, refusal: 'Wait.' } });
  const outcomes = await Promise.allSettled([...'aaabcd'].map((owner) => scheduler.run({ owner }, settled)));
  expect(outcomes.map(({ reason }) => reason?.code ?? 'ran')).toEqual(['ran', 'ran', 'busy', 'ran', 'ran', 'busy']);
});

test('a wait that is aborted gives up its turn', async () => {
  const [scheduler, leave] = [new Scheduler({ places: 1 }), new AbortController()];
  const release = await scheduler.take();
  const waiting = scheduler.take({ signal: leave.signal });
  leave.abort('left');
  await expect(waiting).rejects.toBe('left');
  release();
  expect([scheduler.contended, await orderOf(scheduler, ['a'])]).toEqual([false, 'a']);
});
