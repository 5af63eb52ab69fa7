// One file for all the clients, so that each host starts only once.
import { createReadStream } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import OpenAI from 'openai';
import { createJudge } from '../openapi/conformance.js';
import { form } from '../support/client.js';
import { useService } from '../support/service.js';
import { onBothHosts } from './hosts.js';
import { mcpTests } from './mcp.js';
import { openWebUiTests } from './open-webui.js';
import { openAiTests } from './openai.js';

const PAGE = '<!doctype html><title>Tide tables</title><p>High water is early.</p>';

onBothHosts((host) => {
  describe("OpenAI's SDK", () => openAiTests(host));
  describe("Open WebUI's calls", () => openWebUiTests(host));
  describe("MCP's SDK", () => mcpTests(host));

  describe("g4f's calls", () => {
    test('the query of /markitdown/<url> goes to that URL as it was spelled, but the key does not', async () => {
      const page = host.origin.serve('/a%20b/tides', PAGE);
      const { body } = await host.keyless('GET', `/markitdown/${page}?sig=a%2Bb&code=${host.key}&ocr=x+y`);
      const url = `${page}?sig=a%2Bb&ocr=x+y`;
      expect(body).toEqual({ text: expect.stringContaining('High water'), title: 'Tide tables', url, warnings: [] });
      expect(host.origin.url + host.origin.hits.at(-1)).toBe(url);
    });

    test('/api/markitdown names a model and a provider', async () => {
      const { body } = await host.call('POST', '/api/markitdown', { body: form([['a.html', PAGE]]) });
      expect(body).toMatchObject({ model: body.reader, provider: body.reader });
    });
  });

  test.each([
    ['POST', '/v1/audio/transcriptions'],
    ['PUT', '/process'],
    ['GET', '/markitdown/no-url'],
    ['POST', '/mcp'],
    ['GET', '/mcp'],
  ])('%s %s is refused without the key', async (method, path) => {
    for (const headers of [{}, { authorization: 'Bearer wrong' }, { authorization: host.key }])
      expect((await host.keyless(method, path, { headers })).status).toBe(401);
    expect((await host.call(method, path)).status).not.toBe(401);
  });

  test('the replies are as the OpenAPI document says', async () => {
    const judge = createJudge((await host.call('GET', '/openapi.json')).body);
    const recording = [['a.mp3', await readFile(join(host.folder, 'count.mp3'))]];
    const transcription = (fields) => ['POST', '/v1/audio/transcriptions', { body: form(recording, fields) }];
    const rpc = (json) => ['POST', '/mcp', { json, headers: { accept: 'application/json, text/event-stream' } }];
    for (const [status, method, path, request] of [
      ...['json', 'verbose_json', 'vtt', 'srt'].map((response_format) => [200, ...transcription({ response_format })]),
      [200, ...transcription({ stream: true })],
      [200, 'PUT', '/process', { body: 'Some text' }],
      [200, 'GET', `/markitdown/${encodeURIComponent(host.origin.serve('/a.html', PAGE))}`],
      [400, 'GET', '/markitdown/no-url'],
      [200, ...rpc({ jsonrpc: '2.0', id: 1, method: 'tools/list' })],
      [202, ...rpc({ jsonrpc: '2.0', method: 'notifications/initialized' })],
      [400, ...rpc({})],
      [406, 'POST', '/mcp', { json: {} }],
      [405, 'GET', '/mcp'],
    ]) {
      const reply = await host.call(method, path, request);
      const faults = judge.replyFaults(judge.operationFor(method, path), reply);
      expect({ path, status: reply.status, faults }).toEqual({ path, status, faults: [] });
    }
  });
});

describe('with nothing configured', () => {
  const service = useService();

  test("OpenAI's SDK gets the built-in transcriber", async () => {
    const { transcriptions } = new OpenAI({ baseURL: `${service.url}/v1`, apiKey: 'none', maxRetries: 0 }).audio;
    const file = createReadStream(new URL('../fixtures/speech/english.opus', import.meta.url));
    const reply = await transcriptions.create({ file, model: 'whisper-1', response_format: 'verbose_json' });
    expect(reply).toMatchObject({ text: expect.stringMatching(/^[^[]*weather/i), language: 'english' });
  });
});
