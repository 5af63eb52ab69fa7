import { once } from 'node:events';
import { Agent } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { textPdf, workbook } from './made-documents.js';
import { childrenOf, medians, memoryMb, ok, plainGet, quantile, report, seconds, withService } from './measure.js';

// /health is asked from a thread of its own, so that parsing a large reply here does not count against the service.
if (!isMainThread) {
  const agent = new Agent({ keepAlive: true });
  const times = [];
  parentPort.once('message', () => parentPort.postMessage(times));
  for (; times.length < 20_000; await sleep(10))
    times.push(1000 * (await seconds(async () => ok({ status: await plainGet(workerData, agent) }))));
}

async function scale(label, name, usual, tenfold) {
  await withService({}, async (service) => {
    const convert = (bytes) => () => seconds(async () => ok(await service.markdown(name, bytes)));
    await convert(usual)();
    const prober = new Worker(new URL(import.meta.url), { workerData: `${service.url}/health` });
    const [small, large] = await medians(3, convert(usual), convert(tenfold));
    prober.postMessage('report');
    const [times] = await once(prober, 'message');
    await prober.terminate();
    const peaks = await Promise.all((await childrenOf(service.pid)).map((pid) => memoryMb(pid, 'VmHWM')));
    report(
      `${label}, against a tenth of it`,
      `${large.toFixed(1)} s against ${small.toFixed(2)} s`,
      large / small,
      'x',
      '<= 10',
    );
    report("Its worker's peak memory", '', Math.max(...peaks), ' MB', '< 1024');
    report('`/health` meanwhile, p99', `${times.length} calls`, quantile(times, 0.99), ' ms', '<= 50');
  });
}

export default async () => {
  await scale('A PDF of 1,000 pages', 'a.pdf', textPdf(100), textPdf(1000));
  await scale('A workbook of 500,000 rows', 'a.xlsx', workbook(50_000), workbook(500_000));
};
