import { writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { startServer } from '#functions/server.js';
import { loadConfig } from '#lib/config.js';
import { makeTempDir, removeDir, spawnService } from './support/processes.js';

test('with nothing set, runs on local disk and loopback', () => {
  expect(loadConfig({ REDIS_CONNECTION_STRING: ' ', GCP_SERVICE_ACCOUNT_KEY: '{}' })).toMatchObject({
    azure: undefined,
    redis: undefined,
    gcs: undefined,
    containerName: 'cortextempfiles',
    linkLifeMs: 30 * 86_400_000,
    keyLayout: undefined,
    contextFallback: true,
    port: 7071,
    host: '127.0.0.1',
    dataDir: resolve('data'),
    audioProfile: 'source',
  });
});

test.each([
  ['redis://cache', { host: 'cache', port: 6379, tls: false, password: undefined }],
  ['rediss://:a/b+c=@cache.example:10000', { host: 'cache.example', port: 10000, tls: true, password: 'a/b+c=' }],
  ['rediss://user:a%2Fb%3D@[::1]:1/3', { host: '::1', username: 'user', password: 'a/b=', database: 3 }],
  [
    'cache.example:6380,password=a/b==,ssl=True,abortConnect=False',
    { host: 'cache.example', port: 6380, tls: true, password: 'a/b==' },
  ],
  ['localhost:6379', { host: 'localhost', port: 6379, tls: false }],
])('reads the Redis address %s', (REDIS_CONNECTION_STRING, expected) => {
  expect(loadConfig({ REDIS_CONNECTION_STRING }).redis).toMatchObject(expected);
});

test('takes the last container of an old list, a key in base64, and hosts in any spelling', () => {
  const key = { client_email: 'a@example.com', private_key: 'k' };
  const config = loadConfig({
    AZURE_STORAGE_CONNECTION_STRING: 'UseDevelopmentStorage=true',
    AZURE_STORAGE_CONTAINER_NAME: 'first, last',
    GCP_SERVICE_ACCOUNT_KEY_BASE64: Buffer.from(JSON.stringify(key)).toString('base64'),
    FETCH_ALLOW_HOSTS: 'Files.Internal, ::1, localhost:80',
  });
  expect(config).toMatchObject({ containerName: 'last', gcs: { bucket: 'cortextempfiles', credentials: key } });
  expect(config.fetchAllowHosts).toEqual(['files.internal', '[::1]', 'localhost:80']);
});

test.each([
  ['AZURE_STORAGE_CONNECTION_STRING', 'AccountKey=s3cret'],
  ['AZURE_STORAGE_CONTAINER_NAME', 'Upper_s3cret'],
  ['SAS_TOKEN_LIFE_DAYS', '0'],
  ['GCP_SERVICE_ACCOUNT_KEY', '{s3cret'],
  ['GCP_SERVICE_ACCOUNT_KEY_BASE64', 's3cret'],
  ['GCS_API_ENDPOINT', 'ftp://s3cret'],
  ['REDIS_CONNECTION_STRING', 'http://:s3cret@host'],
  ['REDIS_CONNECTION_STRING', 's3cret'],
  ['REDIS_CONNECTION_STRING', '@Microsoft.KeyVault(SecretUri=https://s3cret)'],
  ['REDIS_KEY_LAYOUT', 'nested'],
  ['CONTEXT_FALLBACK', 'maybe'],
  ['PORT', '70000'],
  ['PUBLIC_URL', 'example.com'],
  ['FETCH_ALLOW_HOSTS', 'http://host/'],
  ['CORS_ORIGINS', '*'],
  ['FFMPEG_PATH', '/no/such/ffmpeg'],
  ['MEDIA_AUDIO_PROFILE', 'loud'],
  ['OCR_LANGUAGE', '../eng'],
  ['MAX_FILE_MB', '1.5'],
])('names a wrong %s without repeating its value', (name, value) => {
  expect(() => loadConfig({ [name]: value })).toThrow(new RegExp(`^The setting ${name} (?!.*s3cret)`));
});

test("refuses to keep files or records on an Azure instance's disk", () => {
  expect(() => loadConfig({ WEBSITE_SITE_NAME: 'app' })).toThrow(
    'AZURE_STORAGE_CONNECTION_STRING is required on Azure',
  );
  const withStorage = { WEBSITE_SITE_NAME: 'app', AZURE_STORAGE_CONNECTION_STRING: 'UseDevelopmentStorage=true' };
  expect(() => loadConfig(withStorage)).toThrow('REDIS_CONNECTION_STRING is required on Azure');
});

test('start-up stops on what only the surroundings can show', async () => {
  const dir = await makeTempDir();
  const start = (env) => startServer({ env: { PORT: '0', DATA_DIR: dir, LOG_LEVEL: 'silent', ...env } });
  await writeFile(join(dir, 'file'), '');
  await expect(start({ HOST: '0.0.0.0' })).rejects.toThrow('The setting API_KEY is required');
  await expect(start({ OCR_LANGUAGE: 'eng+xyz' })).rejects.toThrow(
    /OCR_LANGUAGE .*npm install @tesseract.js-data\/xyz/,
  );
  await expect(start({ DATA_DIR: join(dir, 'file') })).rejects.toThrow('The setting DATA_DIR');
  await expect(start({ PROVIDERS_CONFIG: join(dir, 'none.yaml') })).rejects.toThrow('PROVIDERS_CONFIG');
  const first = await start();
  await expect(start({ PORT: new URL(first.url).port, DATA_DIR: join(dir, 'second') })).rejects.toThrow(
    /PORT .* already in use/,
  );
  await first.close();
  await expect(spawnService({ DATA_DIR: dir, REDIS_KEY_LAYOUT: 'x' })).rejects.toThrow(
    /ended with [1-9]: .*The setting REDIS_KEY_LAYOUT must/s,
  );
  await removeDir(dir);
});
