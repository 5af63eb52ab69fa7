import { once } from 'node:events';
import { connect } from 'node:net';
import { BlobServiceClient } from '@azure/storage-blob';
import pLimit from 'p-limit';
import { createClient } from 'redis';
import { medians, ok, report, seconds, withCloud, withService } from './measure.js';
import { releasedBuild } from './released.js';

const CONNECTIONS = 32;
const HASHES = 1000;
const CALLS = 3000;

async function rate(call) {
  let next = 0;
  const connection = async (_, index) => {
    while (next < CALLS) await call(`hash${next++ % HASHES}`, index);
  };
  return CALLS / (await seconds(() => Promise.all(Array.from({ length: CONNECTIONS }, connection))));
}

/** HTTP by hand on one socket, as wrk does it: the load generator shares the cores with what it measures. */
async function openConnection(url) {
  const socket = connect({ host: '127.0.0.1', port: new URL(url).port, noDelay: true }).setEncoding('latin1');
  await once(socket, 'connect');
  let [received, answer] = [''];
  socket.on('data', (data) => {
    const [head, length] = /^.*?content-length: (\d+).*?\r\n\r\n/is.exec((received += data)) ?? [];
    if (head && received.length === head.length + Number(length))
      answer({ status: Number(received.slice(9, 12)), text: received });
  });
  const get = (path) =>
    new Promise((resolve) => {
      [received, answer] = ['', resolve];
      socket.write(`GET ${path} HTTP/1.1\r\nHost: localhost\r\n\r\n`);
    });
  return { get, close: () => socket.destroy() };
}

/** Runs `work` with a function that checks a hash on one of the service's open connections. */
function withChecks(env, root, work) {
  const measure = async (service) => {
    const connections = await Promise.all(Array.from({ length: CONNECTIONS }, () => openConnection(service.url)));
    const check = async (hash, index) => ok(await connections[index].get(`/api/process?checkHash=true&hash=${hash}`));
    await work(check).finally(() => connections.forEach((connection) => connection.close()));
  };
  return withService(env, measure, root);
}

/** Through a process of its own, so that both builds begin their checks with the same heap and the same warm code. */
function storeFiles(env) {
  const hashes = Array.from({ length: HASHES }, (_, index) => `hash${index}`);
  return withService(env, (service) =>
    pLimit(8).map(hashes, async (hash) => ok(await service.upload('a.txt', hash, { hash }))),
  );
}

async function compare(env, ours, released) {
  const redis = await createClient({ url: env.REDIS_CONNECTION_STRING }).connect();
  const container = BlobServiceClient.fromConnectionString(env.AZURE_STORAGE_CONNECTION_STRING).getContainerClient(
    'cortextempfiles',
  );
  const bare = async (hash) => {
    const { url } = JSON.parse(await redis.hGet('FileStoreMap', hash));
    if (!(await container.getBlobClient(/cortextempfiles\/([^?]+)/.exec(url)[1]).exists()))
      throw new Error('A blob is missing');
  };
  const rates = [ours, bare, released].map((call) => () => rate(call));
  await medians(1, ...rates);
  const [measured, ...baselines] = await medians(7, ...rates).finally(() => redis.destroy());
  for (const [index, [name, target]] of [
    ['bare store calls', '>= 0.8'],
    ['the released build', '>= 0.95'],
  ].entries()) {
    const figures = `${Math.round(measured)}/s against ${Math.round(baselines[index])}/s`;
    report(`\`checkHash\`, 32 connections, against ${name}`, figures, measured / baselines[index], 'x', target);
  }
}

export default async () => {
  const root = await releasedBuild();
  await withCloud(async (env) => {
    await storeFiles(env);
    await withChecks(env, undefined, (ours) => withChecks(env, root, (released) => compare(env, ours, released)));
  });
};
