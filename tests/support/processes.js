// Real servers for tests and benchmarks, each on a free loopback port with its own temp folder.
import { fork, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const hasRedis = spawnSync('redis-server', ['--version']).status === 0;

export const makeTempDir = () => mkdtemp(join(tmpdir(), 'file-handler-test-'));
export const removeDir = (path) => rm(path, { recursive: true, force: true, maxRetries: 3 });

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Resolves once the child prints something that matches; `output()` keeps giving all that it has printed. */
export function spawnUntil(command, args, ready, options = {}) {
  const child = spawn(command, args, { stdio: ['ignore', 'pipe', 'pipe'], ...options });
  let output = '';
  return new Promise((resolve, reject) => {
    let match;
    const collect = (data) => {
      output += data;
      if ((match ??= ready.exec(output) ?? undefined)) resolve({ child, match, output: () => output });
    };
    child.stdout.on('data', collect);
    child.stderr.on('data', collect);
    child.once('error', reject).once('close', (code) => reject(new Error(`${command} ended with ${code}: ${output}`)));
  });
}

export async function endProcess(child, signal = 'SIGKILL') {
  if (child.exitCode !== null || child.signalCode !== null) return;
  const exited = once(child, 'exit');
  child.kill(signal);
  child.kill('SIGCONT');
  await exited;
}

/** A server that can be stopped and started again on the same port with its data, or frozen. */
async function restartable(launch) {
  const dir = await makeTempDir();
  let running = await launch(dir);
  return {
    pid: () => running.child.pid,
    stop: () => endProcess(running.child, 'SIGTERM'),
    start: async () => void (running = await launch(dir)),
    freeze: () => running.child.kill('SIGSTOP'),
    thaw: () => running.child.kill('SIGCONT'),
    async close() {
      await endProcess(running.child);
      await removeDir(dir);
    },
  };
}

export async function startRedis() {
  const port = await freePort();
  const args = ['--port', port, '--bind', '127.0.0.1', '--save', '', '--appendonly', 'yes', '--appendfsync', 'no'];
  const server = await restartable((dir) => spawnUntil('redis-server', [...args, '--dir', dir], /Ready to accept/));
  return { ...server, port, url: `redis://127.0.0.1:${port}` };
}

/** Azurite's published development account. */
const AZURITE_ACCOUNT =
  'AccountName=devstoreaccount1;AccountKey=Eby8vdM02xNOcqFlqUwJPLlmEtlCDXJ1OUzFT50uSRZ6IFsuFq2UVErCz4I6tq/K1SZFPTOtr/KBHBeksoGMGw==';

export function azuriteConnectionString(blobPort, queuePort) {
  const endpoint = (port) => `http://127.0.0.1:${port}/devstoreaccount1`;
  return `DefaultEndpointsProtocol=http;${AZURITE_ACCOUNT};BlobEndpoint=${endpoint(blobPort)};QueueEndpoint=${endpoint(queuePort)}`;
}

/** Blobs and queues. Only `onDisk` keeps them over a restart. */
export async function startAzurite({ onDisk = false, keepAliveSeconds = 300 } = {}) {
  const [blobPort, queuePort] = [await freePort(), await freePort()];
  const script = createRequire(import.meta.url).resolve('azurite/dist/src/azurite.js');
  const ports = ['--blobPort', blobPort, '--queuePort', queuePort, '--tablePort', 0];
  const args = [
    script,
    ...ports,
    '--silent',
    '--skipApiVersionCheck',
    '--disableTelemetry',
    '--blobKeepAliveTimeout',
    keepAliveSeconds,
  ];
  const server = await restartable((dir) =>
    spawnUntil(
      process.execPath,
      [...args, ...(onDisk ? ['--location', dir] : ['--inMemoryPersistence'])],
      /Table service is successfully/,
      { cwd: dir },
    ),
  );
  return { ...server, blobPort, queuePort, connectionString: azuriteConnectionString(blobPort, queuePort) };
}

/** The fake keeps its objects while it is stopped. `failWith(500)` makes every call fail, `failWith(500, 1)` the next one, and `failWith()` ends that. */
export async function startGcs() {
  const child = fork(fileURLToPath(new URL('./fake-gcs.js', import.meta.url)), { execArgv: [] });
  const tell = async (message) => {
    child.send(message);
    return (await once(child, 'message'))[0];
  };
  const { port } = await tell({ listen: 0 });
  return {
    url: `http://127.0.0.1:${port}`,
    stop: () => tell({ stop: true }),
    start: () => tell({ listen: port }),
    failWith: (status = 0, times) => tell({ status, times }),
    freeze: () => child.kill('SIGSTOP'),
    thaw: () => child.kill('SIGCONT'),
    close: () => endProcess(child),
  };
}

/** The service as its own process, as `npm start` runs it. `root` names another build than this one. */
export async function spawnService(env, nodeArgs = [], root = fileURLToPath(new URL('../..', import.meta.url))) {
  const script = join(root, 'dist/functions/cli.js');
  // Away from the project's folder, where a developer's .env could name real stores.
  const options = { cwd: tmpdir(), env: { PATH: process.env.PATH, PORT: '0', ...env } };
  const { child, match, output } = await spawnUntil(
    process.execPath,
    [...nodeArgs, script, 'serve'],
    /Listening on (http\S+)\s/,
    options,
  );
  return { child, output, url: match[1], close: () => endProcess(child) };
}
