import { fileURLToPath, pathToFileURL } from 'node:url';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { samplePdf } from '#lib/cli/doctor/samples.js';
import { useWorkspace } from '../cli/harness.js';
import { zipOf } from '../support/containers.js';
import { connect } from './mcp.js';

const space = useWorkspace();
const BIN = fileURLToPath(new URL('../../dist/functions/cli.js', import.meta.url));

test('reads paths and file URLs, passes on warnings and progress, and outlives a bad call', async () => {
  await space.write({
    'a #1.pdf': samplePdf(['Hello', 'there']),
    'a.zip': zipOf({ 'a.txt': 'Fine.', 'b.pdf': '%PDF-1.7 broken' }),
  });
  const path = space.path('a #1.pdf');
  const options = {
    command: process.execPath,
    args: [BIN, 'mcp'],
    cwd: space.path('.'),
    env: { HOME: space.path('.') },
  };
  const { client, errors, convert } = await connect(new StdioClientTransport(options));
  try {
    for (const uri of ['missing.pdf', '.', '-'])
      expect((await convert({ uri })).error).toContain('No file can be read');
    for (const uri of [path, pathToFileURL(path).href, 'a #1.pdf', '~/a #1.pdf'])
      expect((await convert({ uri })).text).toMatch(/^Hello\s+there$/);
    expect((await convert({ uri: 'a.zip' })).notes).toMatch(/^Warning: .*b\.pdf/);

    const steps = [];
    await convert({ uri: path, ocr: 'force' }, { onprogress: ({ progress }) => steps.push(progress) });
    expect(steps.length).toBeGreaterThan(0);
  } finally {
    await client.close();
  }
  // The SDK handles an answer before a notification that arrived together with it, and then finds that one stale.
  expect(errors.filter((message) => !message.includes('unknown token'))).toEqual([]);
});

test('ends when its input does, having written nothing and left no file', async () => {
  expect(await space.run(['mcp'])).toMatchObject({ code: 0, stdout: '', stderr: '' });
  expect([await space.list(), await space.tempEntries()]).toEqual([[], []]);
});
