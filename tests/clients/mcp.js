import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { samplePdf } from '#lib/cli/doctor/samples.js';
import { startOrigin } from '../support/client.js';

/** `errors` gathers whatever the client found wrong with the server. */
export async function connect(transport) {
  const client = new Client({ name: 'test', version: '1' });
  const errors = [];
  client.onerror = (error) => errors.push(error.message);
  await client.connect(transport);
  async function convert(input, options) {
    const { content, isError } = await client.callTool(
      { name: 'convert_to_markdown', arguments: input },
      undefined,
      options,
    );
    const [text, notes] = content.map((item) => item.text);
    return isError ? { error: text } : { text, notes };
  }
  return { client, errors, convert };
}

export function mcpTests(host) {
  const transportWith = (headers) =>
    new StreamableHTTPClientTransport(new URL(`${host.url}/mcp`), { requestInit: { headers } });
  const keyHeaders = () => ({ authorization: `Bearer ${host.key}`, ...host.headers });
  let mcp;
  beforeAll(async () => void (mcp = await connect(transportWith(keyHeaders()))));
  afterEach(() => expect(mcp.errors).toEqual([]));
  afterAll(() => mcp.client.close());

  test('lists one tool, which needs only a uri', async () => {
    const { tools } = await mcp.client.listTools();
    expect(tools).toMatchObject([{ name: 'convert_to_markdown', inputSchema: { required: ['uri'] } }]);
  });

  test('reads a URL with options, and data URIs', async () => {
    const pdf = samplePdf(['Hello there']);
    const uri = host.origin.serve('/a.pdf', pdf);
    expect(await mcp.convert({ uri, pageMarkers: true })).toEqual({ text: '<!-- page 1 -->\n\nHello there' });
    expect(JSON.parse((await mcp.convert({ uri, output: 'blocks' })).text)).toMatchObject({ pages: [1, 1] });
    expect(await mcp.convert({ uri: `data:;base64,${pdf.toString('base64')}` })).toEqual({ text: 'Hello there' });
    expect((await mcp.convert({ uri: 'data:text/csv;charset=latin1,caf%E9,5%%0A1,2' })).text).toContain(
      '| café | 5% |',
    );
    expect((await mcp.convert({ uri: 'data:text/plain;base64,SGVs*G8=' })).error).toContain('not valid base64');
  });

  test('a long text comes in parts that join back to it, and none comes once the file is gone', async () => {
    const whole = Array.from({ length: 4000 }, (_, index) => `Sentence ${index} 😀.`).join('\n');
    const uri = host.origin.serve('/long.txt', whole);
    const parts = [];
    for (let start = 0; !Number.isNaN(start);) {
      const { text, notes } = await mcp.convert({ uri, start });
      parts.push(text);
      start = Number(/start=(\d+)/.exec(notes)?.[1]);
    }
    expect([parts.length, parts.join('')]).toEqual([3, whole]);
    expect((await mcp.convert({ uri, start: whole.length })).error).toContain('past the end');
    host.origin.serve('/long.txt', (_request, response) => response.writeHead(404).end());
    expect((await mcp.convert({ uri, start: parts[0].length })).error).toContain('url_unreachable');
  });

  test('reads no local file, and no private address that is not allowed', async () => {
    const path = join(host.folder, 'secret.txt');
    await writeFile(path, 'A secret');
    for (const uri of [path, pathToFileURL(path).href, 'package.json'])
      expect((await mcp.convert({ uri })).error).toContain('local files are not read');
    const other = await startOrigin();
    const { error } = await mcp.convert({ uri: other.serve('/a.txt', 'A secret') }).finally(other.close);
    expect([error, other.hits]).toEqual([expect.stringContaining('url_forbidden'), []]);
  });

  test('refuses a client without the key, and a page of another origin even with it', async () => {
    await expect(connect(transportWith({}))).rejects.toMatchObject({ code: 401 });
    const fromPage = (origin) => connect(transportWith({ ...keyHeaders(), origin }));
    await expect(fromPage('https://other.example')).rejects.toMatchObject({ code: 403 });
    await (await fromPage('https://listed.example')).client.close();
  });
}
