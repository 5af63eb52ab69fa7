import { execFile, spawnSync } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { curlCommand } from '../../lib/page/static/curl.js';
import { startOrigin } from '../support/client.js';
import { useService } from '../support/service.js';

const hasCurl = spawnSync('sh', ['-c', 'curl --version']).status === 0;
const isSkipped = !hasCurl && process.env.CI !== 'true';
if (isSkipped) process.stderr.write("\ncurl is not installed. SKIPPED: running the page's curl commands.\n");

(isSkipped ? describe.skip : describe)('a copied command, run by a shell', () => {
  const service = useService('local', { API_KEY: 'key-$with-"marks"-0123456789' });

  async function run(path, request) {
    const command = curlCommand({ url: service.url + path, needsKey: true, ...request });
    const env = { PATH: process.env.PATH, API_KEY: service.env.API_KEY };
    return JSON.parse((await promisify(execFile)('sh', ['-c', command], { cwd: service.env.DATA_DIR, env })).stdout);
  }

  test.each([
    'plain.txt',
    "it's a $(echo x) `echo y` $HOME!.txt",
    'a;type=x,b.txt',
    'say "hi" \\ back.txt',
    '-',
    '<b>&*?[1]{2}.txt',
    'تقرير 報告.txt',
  ])('posts the file %s', async (filename) => {
    await writeFile(join(service.env.DATA_DIR, filename), `I am ${filename}`);
    expect((await run('/api/markitdown', { filename })).text).toBe(`I am ${filename}`);
  });

  test('passes a URL on unchanged', async () => {
    const origin = await startOrigin();
    const uri = `${origin.serve("/it's.txt", 'Fetched.')}?a=1&b=$HOME%20+@x`;
    const chunks = await run('/api/process', { fields: { requestId: 'r', uri } }).finally(() => origin.close());
    expect([chunks, origin.hits]).toEqual([['Fetched.'], ["/it's.txt?a=1&b=$HOME%20+@x"]]);
  });
});
