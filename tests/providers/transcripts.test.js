import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { spokenLanguage } from '#lib/providers/spoken-language.js';
import { formatTranscript, segmentsOf } from '#lib/providers/transcript.js';
import { HANG, transcribeCount } from '../support/fake-provider.js';
import { makeRecording, rangeSourceOf, WORD_PERIOD_SECONDS, wordsIn } from '../support/recordings.js';
import { fakeProvider, folder, providersFor } from './harness.js';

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
    reader: 'p0',
    warnings: ['No speech was recognised from 00:00:00 to 00:00:07.'],
  });
  expect(fakes[0].calls[0].fields).toMatchObject({ model: 'large-v3', language: 'de' });
  await expect(transcribe({ model: 'other' })).rejects.toMatchObject({ code: 'invalid_parameter' });
});

test('with no provider, the error says how to set one up', async () => {
  const { providers } = await providersFor();
  await expect(providers.transcribe({ input: { path: mp3 }, workDir: folder })).rejects.toMatchObject({
    code: 'transcription_not_configured',
    message: expect.stringContaining('PROVIDERS_CONFIG'),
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
  ['eng+deu', undefined],
])('language %s is sent as %s', (given, sent) => {
  expect(spokenLanguage(given)).toBe(sent);
});

test.each(['xx', 'English', 'en\r\n'])('language %j is refused', (given) => {
  expect(() => spokenLanguage(given)).toThrow('language must be');
});
