import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { spokenLanguage } from '#lib/providers/spoken-language.js';
import { formatTranscript, segmentsOf } from '#lib/providers/transcript.js';
import { HANG, transcribeCount } from '../support/fake-provider.js';
import { makeRecording, rangeSourceOf, WORD_PERIOD_SECONDS, wordsIn } from '../support/recordings.js';
import { fakeProvider, fileOf, folder, providersFor } from './harness.js';

const SECONDS = 22;
const video = await makeRecording(join(folder, 'video'), { seconds: SECONDS, video: true, args: '-f mp4 -c:v mpeg4' });
const mp3 = await makeRecording(join(folder, 'mp3'), { seconds: 7.7, args: '-f mp3' });
const wordsOf = (text) =>
  text
    .replace(/\[[\d:]+\]/g, '')
    .trim()
    .split(/\s+/);
const spoken = (seconds) => wordsIn(seconds).map((word) => `word${word}`);

async function transcribers(...answers) {
  const fakes = await Promise.all(answers.map(fakeProvider));
  const { providers } = await providersFor({
    endpoints: Object.fromEntries(fakes.map(({ url }, index) => [`p${index}`, { kind: 'transcription', url }])),
    models: [
      { name: 'transcribe', chunkSeconds: 4.8, providers: fakes.map((_, index) => ({ provider: `p${index}` })) },
      { name: 'exact', providers: [{ provider: 'p0', model: 'large-v3' }] },
    ],
  });
  return {
    fakes,
    transcribe: (options) => providers.transcribe({ input: { path: mp3 }, workDir: folder, ...options }),
  };
}

test('a recording comes back whole, in order and timed, though chunks fail over and finish out of order', async () => {
  const flaky = async (call) => {
    if (call.file.name === 'chunk-0.mp3') await sleep(500);
    return { 'chunk-1.mp3': { status: 429 }, 'chunk-3.mp3': { status: 500 } }[call.file.name] ?? transcribeCount(call);
  };
  const { fakes, transcribe } = await transcribers(flaky, transcribeCount);
  const progress = [];
  const { text, reader, warnings } = await transcribe({
    input: rangeSourceOf(video),
    onProgress: (done, total) => progress.push(done / total),
  });

  expect(wordsOf(text)).toEqual(spoken(SECONDS));
  text.split('\n\n').forEach((line, word) => {
    const second = Number(/^\[00:00:(\d\d)\] /.exec(line)[1]);
    expect(Math.abs(second + 0.5 - word * WORD_PERIOD_SECONDS)).toBeLessThan(0.6);
  });
  expect({ reader, warnings }).toEqual({ reader: 'p0+p1', warnings: [] });
  expect(fakes[1].calls.map((call) => call.file.name).sort()).toEqual(['chunk-1.mp3', 'chunk-3.mp3']);
  expect(fakes[0].calls[0].fields).toEqual({ model: 'transcribe', response_format: 'verbose_json' });
  expect(progress).toEqual([...new Set(progress)].sort());
  expect(progress.at(-1)).toBe(1);
});

test('a model that refuses to give segments is asked for plain text from then on', async () => {
  const refusal = { status: 400, json: { error: { message: "response_format 'verbose_json' is not compatible" } } };
  const { fakes, transcribe } = await transcribers((call) =>
    call.fields.response_format === 'json' ? transcribeCount(call) : refusal,
  );
  expect((await transcribe()).text).toBe('[00:00:00] word0 word1 word2 word3\n\n[00:00:04] word4 word5 word6');
  fakes[0].calls.length = 0;
  await transcribe();
  expect(fakes[0].calls.map((call) => call.fields.response_format)).toEqual(['json', 'json']);
});

test('a chunk that cannot be transcribed fails the request at once, and leaves nothing', async () => {
  const { transcribe } = await transcribers((call) => (call.file.name === 'chunk-1.mp3' ? { status: 500 } : HANG), {
    json: {},
  });
  await expect(transcribe()).rejects.toMatchObject({
    code: 'providers_failed',
    message: expect.stringMatching(/from 00:00:04 to 00:00:07: p0 answered 500 .*; p1 answered with neither/),
  });
  expect((await readdir(folder)).filter((name) => name.startsWith('chunk'))).toEqual([]);
});

test('model and language reach the provider, and a stretch with no words is reported', async () => {
  const { fakes, transcribe } = await transcribers({ json: { text: '', segments: [] } });
  expect(await transcribe({ model: 'exact', language: 'deu' })).toEqual({
    text: '',
    segments: [],
    duration: 7.7,
    language: 'de',
    reader: 'p0',
    warnings: ['No speech was recognised from 00:00:00 to 00:00:07.'],
  });
  expect(fakes[0].calls[0].fields).toMatchObject({ model: 'large-v3', language: 'de' });
  await expect(transcribe({ model: 'other' })).rejects.toMatchObject({ code: 'invalid_parameter' });
});

test('segments have an end, and the language is the one that the provider heard', async () => {
  const segments = [
    { start: 0.5, end: 3, text: 'Eins.' },
    { start: 2, end: 1, text: 'Zwei.' },
    { start: 4, end: 99, text: 'Drei.' },
  ];
  const { transcribe } = await transcribers({ json: { segments, language: 'german' } });
  expect(await transcribe({ model: 'exact' })).toMatchObject({
    language: 'de',
    segments: [
      { start: 0.5, end: 2, text: 'Eins.' },
      { start: 2, end: 4, text: 'Zwei.' },
      { start: 4, end: 7.7, text: 'Drei.' },
    ],
  });
});

describe('finished chunks are not paid for twice', () => {
  const sent = (fake) =>
    fake.calls
      .splice(0)
      .map((call) => call.file.name)
      .sort();

  test('when the only provider asks for a wait', async () => {
    const refusals = [{ status: 429, headers: { 'retry-after': '0' } }];
    const { fakes, transcribe } = await transcribers(
      (call) => (call.file.name === 'chunk-1.mp3' && refusals.pop()) || transcribeCount(call),
    );
    expect(wordsOf((await transcribe()).text)).toEqual(spoken(7.7));
    expect(sent(fakes[0])).toEqual(['chunk-0.mp3', 'chunk-1.mp3', 'chunk-1.mp3']);
  });

  test('when the same caller sends the same recording after a failure', async () => {
    let firstIsDone = false;
    const { fakes, transcribe } = await transcribers(async (call) => {
      if (call.file.name === 'chunk-0.mp3') return transcribeCount(call);
      while (!firstIsDone) await sleep(10);
      return { status: 500 };
    });
    await expect(transcribe({ owner: 'a', onProgress: () => (firstIsDone = true) })).rejects.toThrow('500');
    sent(fakes[0]);
    fakes[0].answer = transcribeCount;
    const both = ['chunk-0.mp3', 'chunk-1.mp3'];
    const edited = await fileOf(Buffer.concat([await readFile(mp3), Buffer.alloc(128, 'TAG')]));
    for (const [options, chunks] of [
      [{ owner: 'b' }, both],
      [{ owner: 'a', input: { path: edited } }, both],
      [{ owner: 'a' }, ['chunk-1.mp3']],
      [{ owner: 'a' }, both],
    ]) {
      expect(wordsOf((await transcribe(options)).text)).toEqual(spoken(7.7));
      expect(sent(fakes[0])).toEqual(chunks);
    }
  });
});

test("a language that the provider refuses is the caller's error", async () => {
  const { transcribe } = await transcribers({ status: 400, json: { error: { message: 'unsupported language: zu' } } });
  await expect(transcribe({ language: 'zu' })).rejects.toMatchObject({
    code: 'unsupported_language',
    message: expect.stringContaining('"zu"'),
  });
});

const segment = (start, text) => ({ start, text });
test.each([
  ['only segments', { segments: [segment(0, ' One.'), segment(61, 'Two.')] }, '[00:59:00] One.\n\n[01:00:01] Two.'],
  ['segments that miss words', { text: 'One. Two.', segments: [segment(5, 'One.')] }, '[00:59:00] One. Two.'],
  ['malformed segments', { text: 'One.', segments: [null] }, '[00:59:00] One.'],
  [
    'times outside the chunk',
    { segments: [segment(-4, 'A'), segment(999, 'B'), segment(3, 'C')] },
    '[00:59:00] A\n\n[01:01:00] B\n\n[01:01:00] C',
  ],
])('a reply with %s', (_, reply, expected) => {
  expect(formatTranscript(segmentsOf(reply, { offset: 3540, duration: 120 }))).toBe(expected);
});

test.each([
  ['en', 'en'],
  ['eng', 'en'],
  ['chi_sim', 'zh'],
  ['pt-BR', 'pt'],
  ['tl', 'tl'],
  ['nb-NO', 'no'],
  ['eng+deu', undefined],
])('language %s is sent as %s', (given, sent) => {
  expect(spokenLanguage(given)).toBe(sent);
});

test.each(['xx', 'English', 'en\r\n'])('language %j is refused', (given) => {
  expect(() => spokenLanguage(given)).toThrow('language must be');
});
