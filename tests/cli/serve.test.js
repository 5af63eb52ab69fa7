import { once } from 'node:events';
import { request } from 'node:http';
import { eventually } from '../support/client.js';
import { useWorkspace } from './harness.js';

const space = useWorkspace();

async function serve(args = [], env) {
  const started = space.start(['serve', '--port', '0', ...args], { env });
  const [, url] = await eventually(() => /^Listening on (\S+)\n/m.exec(started.seen.stderr));
  return { ...started, url };
}

/** Resolves once the server waits for the body. */
async function beginUpload(url) {
  const headers = { 'content-type': 'multipart/form-data; boundary=b', expect: '100-continue' };
  const upload = request(`${url}/api/upload`, { method: 'POST', headers }).on('error', () => {});
  await once(upload, 'continue');
  return upload;
}

test('a flag beats the environment, which beats .env; the stores are named and no key is shown', async () => {
  await space.write({ '.env': '\ufeffAPI_KEY="from file"\r\nDATA_DIR=unused\r\nPORT=x\r\nLOG_LEVEL=x\r\n' });
  const { url, seen } = await serve(['--data-dir', 'kept'], { LOG_LEVEL: 'warn', DATA_DIR: 'unused' });
  expect(seen.stderr).toMatch(/^Reading settings from \.env\nFiles: local disk, in .*kept\. Records: embedded.*\nList/);
  expect(seen.stderr).not.toContain('from file');
  const statusWith = async (key) => (await fetch(`${url}/api/process`, { headers: { 'x-functions-key': key } })).status;
  expect([await statusWith('other'), await statusWith('from file')]).toEqual([401, 400]);
  expect(await space.list()).toEqual(['.env', 'kept']);
});

test('on all addresses with local storage, it warns unless PUBLIC_URL is set', async () => {
  const [without, given] = await Promise.all([
    serve(['--host', '0.0.0.0'], { API_KEY: 'key' }),
    serve(['--host', '0.0.0.0'], { API_KEY: 'key', PUBLIC_URL: 'http://localhost' }),
  ]);
  expect(without.seen.stderr).toMatch(/warning: .*PUBLIC_URL/);
  expect(given.seen.stderr).not.toContain('warning');
});

test('SIGTERM lets a running upload finish and exits with 0, even when nobody reads the log', async () => {
  const { child, url, seen, ended } = await serve();
  child.stdout.destroy();
  const upload = await beginUpload(url);
  child.kill('SIGTERM');
  await eventually(() => seen.stderr.includes('Stopping'));
  upload.end('--b\r\nContent-Disposition: form-data; name="file"; filename="a.txt"\r\n\r\nText\r\n--b--\r\n');
  const [response] = await once(upload, 'response');
  expect(response.resume().statusCode).toBe(200);
  expect((await ended).code).toBe(0);
});

test('a later signal ends it without waiting', async () => {
  const { child, url, ended } = await serve();
  await beginUpload(url);
  await eventually(() => !child.kill('SIGINT'), 10_000);
  expect((await ended).signal).toBe('SIGINT');
});
