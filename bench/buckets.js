import { form } from '../tests/support/client.js';
import { scannedPdf, textPdf } from './made-documents.js';
import { medians, ok, quantile, report, seconds, withService } from './measure.js';

async function readFreshBucket(service, id, files) {
  ok(await service.call('POST', `/v1/files/${id}`, { body: form(files, {}, 'files') }));
  const startedAt = performance.now();
  const arrivals = [];
  for await (const piece of (await fetch(`${service.url}/v1/files/${id}`)).body)
    if (piece.length > 0) arrivals.push(performance.now() - startedAt);
  return { first: arrivals[0], last: arrivals.at(-1) };
}

export default () =>
  withService({}, async (service) => {
    const files = Array.from({ length: 50 }, (_, index) => [`${index}.pdf`, textPdf(10, index)]);
    await readFreshBucket(service, 'warm', files);
    const runs = [];
    for (const id of ['a', 'b', 'c', 'd', 'e']) runs.push(await readFreshBucket(service, id, files));
    const [first, last] = ['first', 'last'].map((key) =>
      quantile(
        runs.map((run) => run[key]),
        0.5,
      ),
    );
    report(
      'First text of a 50-file bucket',
      `${Math.round(first)} ms of ${Math.round(last)} ms`,
      first / last,
      'x',
      '< 0.1',
    );

    ok(await service.upload('scan.pdf', await scannedPdf(), { hash: 'scan' }));
    const extract = (refresh) => () =>
      seconds(async () => ok(await service.call('GET', '/api/markitdown', { query: { hash: 'scan', refresh } })));
    const [fresh, cached] = await medians(3, extract(true), extract(false));
    report(
      'Cached extract of a scanned PDF',
      `${Math.round(cached * 1000)} ms against ${Math.round(fresh * 1000)} ms`,
      fresh / cached,
      'x',
      '>= 20',
    );
  });
