// What the benchmarks share: a service to measure, clocks, and the table that they print.
import { mkdir, readdir, readFile } from 'node:fs/promises';
import { request } from 'node:http';
import { join } from 'node:path';
import { createClient } from '../tests/support/client.js';
import { makeTempDir, removeDir, spawnService, startAzurite, startRedis } from '../tests/support/processes.js';

export const MIB = 2 ** 20;

export async function seconds(work) {
  const startedAt = performance.now();
  await work();
  return (performance.now() - startedAt) / 1000;
}

export const quantile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.min(Math.floor(values.length * share), values.length - 1)];

/** Takes turns between the measurements, so that a noisy spell hits all alike, and gives the median of each. */
export async function medians(rounds, ...measurements) {
  const results = measurements.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, measure] of measurements.entries()) results[index].push(await measure());
  }
  return results.map((values) => quantile(values, 0.5));
}

export function ok(reply) {
  if (reply.status !== 200) throw new Error(`The service answered ${reply.status}: ${reply.text}`);
  return reply;
}

function verdict(value, unit, target) {
  const [comparison, bound] = target.split(' ');
  const holds = { '>=': value >= bound, '<=': value <= bound, '<': value < bound, '=': value === Number(bound) };
  return `${target}${unit} | ${holds[comparison] ? 'yes' : 'NO'}`;
}

/** `target`, if there is one, reads like `>= 10`. */
export function report(work, figures, value, unit, target) {
  console.log(
    `| ${work} | ${figures} | ${+value.toPrecision(3)}${unit} | ${target ? verdict(value, unit, target) : ' | '} |`,
  );
}

export async function withTempDir(work) {
  const dir = await makeTempDir();
  return work(dir).finally(() => removeDir(dir));
}

/** Runs the service as its own process, logging as it does in production. */
export function withService(env, work, root) {
  return withTempDir(async (dir) => {
    const [TMPDIR, DATA_DIR] = [join(dir, 'tmp'), join(dir, 'data')];
    await mkdir(TMPDIR);
    const service = await spawnService({ TMPDIR, DATA_DIR, FETCH_ALLOW_HOSTS: '127.0.0.1', ...env }, [], root);
    return work({ ...service, ...createClient(service.url), pid: service.child.pid, TMPDIR }).finally(service.close);
  });
}

export async function withCloud(work, azuriteOptions) {
  const [azurite, redis] = await Promise.all([startAzurite(azuriteOptions), startRedis()]);
  const env = { AZURE_STORAGE_CONNECTION_STRING: azurite.connectionString, REDIS_CONNECTION_STRING: redis.url };
  return work(env).finally(() => Promise.all([azurite.close(), redis.close()]));
}

/** A request through `node:http`, which costs the load generator far less than `fetch`. Resolves to the status. */
export function plainGet(url, agent) {
  return new Promise((resolve, reject) => {
    request(url, { agent }, (response) => response.on('end', () => resolve(response.statusCode)).resume())
      .on('error', reject)
      .end();
  });
}

// The rest reads /proc, so memory is only measured on Linux.

/** `VmRSS` is the resident memory now, and `VmHWM` its peak. */
export async function memoryMb(pid, field) {
  return Number(new RegExp(`${field}:\\s*(\\d+)`).exec(await readFile(`/proc/${pid}/status`, 'utf8'))[1]) / 1024;
}

export async function childrenOf(pid) {
  const lists = await Promise.all(
    (await readdir(`/proc/${pid}/task`)).map((task) => readFile(`/proc/${pid}/task/${task}/children`, 'utf8')),
  );
  return lists.join(' ').split(' ').filter(Boolean);
}
