// What one context's heavy work costs another context's small calls.
import { setTimeout as sleep } from 'node:timers/promises';
import { startOrigin } from '../tests/support/client.js';
import { buildPdf } from '../tests/documents/pdf/build-pdf.js';
import { docxOf, recordingOf } from '../tests/support/samples.js';
import { ok, quantile, report, seconds, withService } from './measure.js';
import { scannedPage } from './scans.js';

const CALLS = 40;
const PAUSE_MS = 150;

async function scanOf(pages) {
  const page = { jpeg: await scannedPage(0) };
  return buildPdf(Array(pages).fill(page));
}

async function sample(service) {
  const [uploads, checks] = [[], []];
  for (let call = 0; call < CALLS; call++, await sleep(PAUSE_MS)) {
    const id = { hash: `small${call}`, contextId: 'light' };
    const upload = async () => {
      if (!ok(await service.upload('a.docx', docxOf(`Letter ${call}.`), id)).body.converted)
        throw new Error('Not converted');
    };
    uploads.push(await seconds(upload));
    checks.push(await seconds(async () => ok(await service.checkHash(id.hash, id))));
  }
  return [uploads, checks].map((times) => 1000 * quantile(times, 0.95));
}

/** Keeps two scans, two splits and two slow jobs going until the returned function is called. */
async function startHeavyWork(service, origin) {
  const [stop, heavy] = [new AbortController(), { contextId: 'heavy', requestId: 'heavy' }];
  const scan = origin.serve('/scan.pdf', await scanOf(200));
  const recording = origin.serve('/talk.m4a', await recordingOf('.m4a', { seconds: 600 }));
  const dripping = origin.serve('/drip', (_request, response) => {
    const timer = setInterval(() => response.write('.'), 1000);
    response.on('close', () => clearInterval(timer));
  });
  const repeat = async (uri) => {
    for (let round = 0; round < 100; round++)
      ok(await service.call('GET', '/api/process', { query: { uri, ...heavy }, signal: stop.signal }));
  };
  for (let job = 0; job < 2; job++) await service.process({ uri: dripping, ...heavy, async: true });
  const running = Promise.all([scan, scan, recording, recording].map(repeat)).catch((error) =>
    stop.signal.aborted ? undefined : error,
  );
  return async () => {
    stop.abort();
    const failure = await running;
    if (failure instanceof Error) throw failure;
  };
}

export default () =>
  withService({}, async (service) => {
    const [origin, page] = [await startOrigin(), await scanOf(1)];
    const readPage = () => seconds(async () => ok(await service.markdown('page.pdf', page)));
    await readPage();
    const pageMs = 1000 * (await readPage());
    await sample(service);
    const [uploadAlone, checkAlone] = await sample(service);
    const stop = await startHeavyWork(service, origin);
    await sleep(5000);
    const [upload, check] = await sample(service).finally(stop).finally(origin.close);
    const ms = (time) => `${time.toFixed(0)} ms`;
    const allowance = `${ms(uploadAlone)} alone and ${ms(pageMs)} for a scanned page`;
    report(
      'A small Word upload beside heavy work, p95',
      `${ms(upload)} against ${allowance}`,
      upload / (uploadAlone + pageMs),
      'x',
      '<= 1',
    );
    report(
      'Its hash check, p95',
      `${check.toFixed(1)} ms against ${checkAlone.toFixed(1)} ms alone`,
      check / checkAlone,
      'x',
      '<= 3',
    );
  });
