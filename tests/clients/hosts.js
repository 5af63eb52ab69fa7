// The same tests under both hosts, each with its key on, and a web server and a transcriber of their own.
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createClient, startOrigin } from '../support/client.js';
import { startFakeProvider, transcribeCount } from '../support/fake-provider.js';
import { startFunctionsHost } from '../support/functions-host.js';
import { makeTempDir, removeDir } from '../support/processes.js';
import { startService } from '../support/service.js';

const KEY = 'a-key-for-the-client-tests';

/** `headers` is what a client must send beside its bearer token: Azure does not read that. */
const HOSTS = {
  'the standalone server': async (env) => ({
    ...(await startService({ ...env, API_KEY: KEY })),
    key: KEY,
    headers: {},
  }),
  'the Functions host': async (env) => {
    const host = await startFunctionsHost({ PATH: process.env.PATH, ...env });
    return { ...host, headers: { 'x-functions-key': host.key } };
  },
};

async function writeRoutes(folder, provider) {
  const route = (name) => ({ name, providers: [{ provider: 'whisper', model: `${name}-model` }] });
  const routes = {
    endpoints: { whisper: { kind: 'transcription', url: provider.url } },
    models: [route('transcribe'), route('careful')],
  };
  await writeFile(join(folder, 'routes.yaml'), JSON.stringify(routes));
  return join(folder, 'routes.yaml');
}

/** `tests` gets an object that holds `url`, `key`, `headers`, `call`, `keyless`, `origin`, `provider` and `folder`. */
export function onBothHosts(tests) {
  describe.each(Object.keys(HOSTS))('on %s', (name) => {
    const setup = {};
    let host;
    beforeAll(async () => {
      const [folder, origin, provider] = await Promise.all([
        makeTempDir(),
        startOrigin(),
        startFakeProvider(transcribeCount),
      ]);
      Object.assign(setup, { folder, origin, provider });
      host = await HOSTS[name]({
        DATA_DIR: join(folder, 'data'),
        FETCH_ALLOW_HOSTS: new URL(origin.url).host,
        CORS_ORIGINS: 'https://listed.example',
        PROVIDERS_CONFIG: await writeRoutes(folder, provider),
      });
      const { url, key, headers } = host;
      const { call: keyless } = createClient(url);
      const call = (method, path, init) =>
        keyless(method, path, { ...init, headers: { authorization: `Bearer ${key}`, ...headers, ...init?.headers } });
      Object.assign(setup, { url, key, headers, call, keyless });
    });
    afterAll(async () => {
      await Promise.all([host?.close(), setup.origin.close(), setup.provider.close()]);
      await removeDir(setup.folder);
    });
    tests(setup);
  });
}
