import { rm } from 'node:fs/promises';
import { form, statusOf } from '../support/client.js';
import { DAY, startService } from '../support/service.js';
import { useWorkspace } from './harness.js';

const space = useWorkspace();

async function upload(service, hash) {
  const body = form([['a.txt', 'Text']], { hash });
  return (await fetch(`${service.url}/api/upload`, { method: 'POST', body })).json();
}

async function withService(work) {
  const service = await startService({ DATA_DIR: space.path('store') });
  return work(service).finally(service.close);
}

test('cleanup removes what has expired, beside a running server', () =>
  withService(async (service) => {
    const fresh = await upload(service, 'fresh');
    service.advanceClock(-31 * DAY);
    const old = await upload(service, 'old');
    const { code, stdout } = await space.run(['cleanup', '--data-dir', 'store', '--json']);
    expect([code, JSON.parse(stdout)]).toEqual([0, { ran: true, examined: 1, removed: 1, failed: 0 }]);
    expect([await statusOf(old.url), await statusOf(fresh.url)]).toEqual([404, 200]);
  }));

test('reindex brings back records that were lost', async () => {
  await withService((service) => upload(service, 'lost'));
  await rm(space.path('store/records'), { recursive: true });
  expect(await space.run(['reindex', '--data-dir', 'store'])).toMatchObject({
    code: 0,
    stdout: 'Files read: 1. Records rebuilt: 1. Already there: 0.\n',
  });
  await withService(async (service) => {
    const { url } = await (await fetch(`${service.url}/api/process?checkHash=true&hash=lost`)).json();
    expect(await (await fetch(url)).text()).toBe('Text');
  });
});
