import { describeWithRedis, startCloud } from '../support/service.js';
import { useWorkspace } from './harness.js';

const space = useWorkspace();

async function doctor(env) {
  const { code, stdout, stderr } = await space.run(['doctor', '--json'], { env });
  const findings = Object.fromEntries(JSON.parse(stdout).map((finding) => [finding.name, finding]));
  const failed = Object.keys(findings).filter((name) => findings[name].status === 'failed');
  return { code, findings, failed, output: stdout + stderr };
}

test('with nothing set, everything works and nothing is left behind', async () => {
  const { code, stdout } = await space.run(['doctor']);
  expect({ code, stdout }).toEqual({ code: 0, stdout: expect.stringMatching(/^ok +OCR +read a drawn page/m) });
  expect(stdout).toMatch(/^ok +Speech +the built-in transcriber runs/m);
  expect(stdout).toMatch(/^ok +Files +local disk.*written, read and deleted$/m);
  expect([await space.list(), await space.tempEntries()]).toEqual([[], []]);
});

test('a wrong setting is named without its value', async () => {
  const { code, findings, output } = await doctor({ AZURE_STORAGE_CONNECTION_STRING: 'hunter2' });
  expect([code, findings.Settings.detail]).toEqual([1, expect.stringContaining('AZURE_STORAGE_CONNECTION_STRING')]);
  expect(output).not.toContain('hunter2');
});

const BROKEN_TOOLS = { OCR_LANGUAGE: 'xyz', FFMPEG_PATH: process.execPath };

test('one fault hides no other, and each comes with its remedy', async () => {
  await space.write({ file: '', 'routes.yaml': 'key: [hunter2' });
  const env = { ...BROKEN_TOOLS, DATA_DIR: 'file/data', PROVIDERS_CONFIG: 'routes.yaml' };
  const { code, findings, failed, output } = await doctor(env);
  expect(code).toBe(1);
  expect(Object.fromEntries(failed.map((name) => [name, findings[name].advice]))).toEqual({
    Files: expect.stringContaining('DATA_DIR'),
    Records: expect.stringContaining('DATA_DIR'),
    'Job queue': expect.stringContaining('DATA_DIR'),
    OCR: expect.stringContaining('OCR_LANGUAGE'),
    ffmpeg: expect.stringContaining('FFMPEG_PATH'),
    Providers: expect.stringContaining('PROVIDERS_CONFIG'),
  });
  expect(output).not.toContain('hunter2');
});

describeWithRedis('on Azurite, Redis and GCS', () => {
  let cloud;
  beforeAll(async () => (cloud = await startCloud()));
  afterAll(() => cloud.close());

  test('every store is tried', async () => {
    const { findings } = await doctor({ ...cloud.env, ...BROKEN_TOOLS });
    expect(['Files', 'Mirror', 'Records', 'Job queue'].map((name) => findings[name].detail)).toEqual([
      expect.stringMatching(/^Azure Blob.*deleted$/),
      expect.stringMatching(/^Google.*deleted$/),
      expect.stringMatching(/^Redis.*deleted$/),
      'Azure Storage Queue: 0 waiting',
    ]);
  });

  test('wrong keys fail, and are not shown', async () => {
    const key = Buffer.from('a wrong account key').toString('base64');
    await cloud.gcs.failWith(403);
    const { findings, failed, output } = await doctor({
      ...cloud.env,
      ...BROKEN_TOOLS,
      AZURE_STORAGE_CONNECTION_STRING: cloud.azurite.connectionString.replace(/AccountKey=[^;]+/, `AccountKey=${key}`),
      REDIS_CONNECTION_STRING: cloud.redis.url.replace('//', '//someone:hunter2@'),
    });
    expect(failed).toEqual(expect.arrayContaining(['Files', 'Mirror', 'Records', 'Job queue']));
    expect(findings.Records.advice).toContain('password');
    for (const secret of [key, 'hunter2']) expect(output).not.toContain(secret);
  });
});
