import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import OpenAI, { toFile } from 'openai';
import { makeRecording } from '../support/recordings.js';

export function openAiTests(host) {
  let path;
  beforeAll(async () => void (path = await makeRecording(join(host.folder, 'count.mp3'), { seconds: 3 })));
  const clientWith = (options) =>
    new OpenAI({
      baseURL: `${host.url}/v1`,
      apiKey: host.key,
      defaultHeaders: host.headers,
      maxRetries: 0,
      ...options,
    });
  const transcribe = (fields, client = clientWith()) =>
    client.audio.transcriptions.create({ file: fields?.file ?? createReadStream(path), model: 'whisper-1', ...fields });
  const WORDS = 'word0 word1 word2';

  test('json and text hold the words, with no times', async () => {
    expect(await transcribe()).toEqual({ text: WORDS });
    expect(await transcribe({ response_format: 'text' })).toBe(`${WORDS}\n`);
  });

  test('verbose_json, srt and vtt hold the same segments', async () => {
    const verbose = await transcribe({ response_format: 'verbose_json', language: 'de' });
    expect(verbose).toMatchObject({ text: WORDS, language: 'german', duration: expect.closeTo(3, 0) });
    expect(verbose.segments.map(({ id, start, text }) => [id, Math.floor(start + 0.1), text])).toEqual([
      [0, 0, 'word0'],
      [1, 1, 'word1'],
      [2, 2, 'word2'],
    ]);
    const cues = verbose.segments.map(
      ({ start, end, text }) => `00:00:0${start.toFixed(3)} --> 00:00:0${end.toFixed(3)}\n${text}\n\n`,
    );
    expect(await transcribe({ response_format: 'vtt' })).toBe(`WEBVTT\n\n${cues.join('')}`);
    expect(await transcribe({ response_format: 'srt' })).toBe(
      cues.map((cue, index) => `${index + 1}\n${cue.replaceAll('.', ',')}`).join(''),
    );
  });

  test('a stream ends with the whole text', async () => {
    const events = [];
    for await (const event of await transcribe({ stream: true })) events.push(event);
    expect(events.at(-1)).toEqual({ type: 'transcript.text.done', text: WORDS });
  });

  test("a model picks the route of its name, and OpenAI's own names the default one", async () => {
    host.provider.calls = [];
    for (const model of ['careful', 'gpt-4o-transcribe']) await transcribe({ model, language: 'fr' });
    expect(host.provider.calls.map(({ fields }) => [fields.model, fields.language])).toEqual([
      ['careful-model', 'fr'],
      ['transcribe-model', 'fr'],
    ]);
  });

  test("failures arrive as the SDK's own errors, with their cause", async () => {
    await expect(transcribe({ file: await toFile(Buffer.from('Only text'), 'a.txt') })).rejects.toMatchObject({
      status: 415,
      code: 'unsupported_type',
      message: expect.stringContaining('not audio or video'),
    });
    await expect(transcribe({ response_format: 'xml' })).rejects.toThrow(OpenAI.BadRequestError);
    const stranger = clientWith({ apiKey: 'wrong', defaultHeaders: {} });
    await expect(transcribe({}, stranger)).rejects.toThrow(OpenAI.AuthenticationError);
  });
}
