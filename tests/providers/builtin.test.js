// The recordings are synthetic voices. The English one has three sentences, which begin at 0.2, 3.4 and 7.7 s.
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { jest } from '@jest/globals';
import { MODEL_FILES } from '#lib/speech/model-files.js';
import { ffmpeg } from '../support/recordings.js';
import { failureOf, fakeProvider, fileOf, folder, pieces, providersFor } from './harness.js';

const fixture = (name) => fileURLToPath(new URL(`../fixtures/speech/${name}.opus`, import.meta.url));
const [ENGLISH, GERMAN] = [fixture('english'), fixture('german')];
const FIRST_SENTENCE = expect.stringMatching(/^The weather will be cold to-?morrow morning\.$/);

afterEach(() => jest.restoreAllMocks());

async function transcribe(path, { routing, workers, ...options } = {}) {
  const { providers } = await providersFor(routing, { workers });
  return providers.transcribe({ input: { path }, workDir: folder, ...options });
}

async function made(name, args) {
  const path = join(folder, name);
  await ffmpeg([...args, path]);
  return path;
}

describe('with nothing configured', () => {
  test('English becomes timed sentences, with progress on the way', async () => {
    const progress = [];
    const transcript = await transcribe(ENGLISH, { onProgress: (done, total) => progress.push(done / total) });
    expect(transcript).toMatchObject({
      reader: 'builtin',
      language: 'en',
      warnings: [],
      duration: expect.closeTo(11.5, 1),
    });
    expect(transcript.segments).toEqual([
      { start: expect.closeTo(0.2, 0), end: expect.closeTo(2.5, 0), text: FIRST_SENTENCE },
      {
        start: expect.closeTo(3.4, 0),
        end: expect.closeTo(5.4, 0),
        text: expect.stringMatching(/^Please bring .*warm/),
      },
      { start: expect.closeTo(7.7, 0), end: expect.closeTo(10.4, 0), text: expect.stringMatching(/second floor\.$/) },
    ]);
    expect(transcript.text).toMatch(/^\[00:00:00\] The weather .*\n\n\[00:00:03\] Please/);
    expect(progress).toEqual([...new Set(progress)].sort());
    expect(progress.at(-1)).toBe(1);
  });

  test.each([
    ['is very quiet', 'quiet.wav', 'volume=-40dB'],
    ['has channels in opposite phase', 'opposed.mp3', 'pan=stereo|c0=c0|c1=-1*c0'],
  ])('a recording that %s is heard', async (_, name, filter) => {
    const path = await made(name, ['-i', ENGLISH, '-t', '2.8', '-af', filter]);
    expect((await transcribe(path)).segments).toMatchObject([{ text: FIRST_SENTENCE }]);
  });

  test('silence, noise and a tune give no words', async () => {
    const tune = 'aevalsrc=0.4*sin(2*PI*(220+55*floor(mod(3*t\\,7)))*t)*(1-mod(3*t\\,1)):d=5';
    const sources = ['aevalsrc=0:d=3', 'anoisesrc=d=3:c=pink:r=44100:seed=1', tune];
    const inputs = sources.flatMap((source) => ['-f', 'lavfi', '-i', source]);
    const path = await made('wordless.wav', [...inputs, '-filter_complex', 'concat=n=3:v=0:a=1']);
    expect(await transcribe(path)).toMatchObject({
      text: '',
      warnings: ['No speech was recognised from 00:00:00 to 00:00:11.'],
    });
  });

  test.each([
    ['is heard', GERMAN, undefined],
    ['is heard though English was named', GERMAN, 'en'],
    ['is named', ENGLISH, 'de'],
  ])('another language that %s is refused, with the way out', async (_, path, language) => {
    await expect(transcribe(path, { language })).rejects.toMatchObject({
      code: 'unsupported_language',
      message: expect.stringContaining('PROVIDERS_CONFIG'),
    });
  });

  test('a passage in another language is named in a warning', async () => {
    const pause = ['-f', 'lavfi', '-i', 'aevalsrc=0:d=2:s=48000'];
    const args = ['-i', ENGLISH, ...pause, '-i', GERMAN, '-filter_complex', 'concat=n=3:v=0:a=1'];
    const { segments, warnings } = await transcribe(await made('mixed.wav', args));
    expect(segments[0].text).toEqual(FIRST_SENTENCE);
    expect(warnings).toEqual([expect.stringMatching(/^The speech from 00:00:1[234] to 00:00:2\d .*not English/)]);
  });

  test('the work is done in pieces under the name of its context, and stops when the caller leaves', async () => {
    const control = new AbortController();
    const owners = [];
    async function run(script, piece, turn) {
      owners.push(turn.owner);
      const output = await pieces.run(script, piece, turn);
      control.abort(new Error('The caller left'));
      return output;
    }
    const options = { owner: 'a', signal: control.signal, workers: { size: 1, run } };
    expect(await failureOf(transcribe(ENGLISH, options))).toBe(control.signal.reason);
    expect(owners).toEqual(['a']);
  });

  test('missing model files are an error that gives both cures', async () => {
    const { providers } = await providersFor();
    expect(providers.transcribes).toBe(true);
    jest.replaceProperty(MODEL_FILES, 'decoder', `${await fileOf('')}.absent`);
    expect(providers.transcribes).toBe(false);
    await expect(transcribe(ENGLISH)).rejects.toMatchObject({
      code: 'transcription_not_configured',
      message: expect.stringMatching(/npm run build.*PROVIDERS_CONFIG/),
    });
  });
});

describe('in a routing file', () => {
  async function routed(names, answer) {
    const outside = await fakeProvider(answer);
    const routing = {
      endpoints: { outside: { kind: 'transcription', url: outside.url } },
      models: [
        { name: 'transcribe', providers: names.map((provider) => ({ provider })) },
        { name: 'offline', providers: [{ provider: 'builtin' }] },
      ],
    };
    return { outside, routing };
  }

  test('it is the last resort when a quota has run out, but only for English', async () => {
    const { routing } = await routed(['outside', 'builtin'], { status: 429 });
    expect(await transcribe(ENGLISH, { routing })).toMatchObject({ reader: 'builtin', warnings: [] });
    await expect(transcribe(GERMAN, { routing })).rejects.toMatchObject({
      code: 'providers_failed',
      message: expect.stringMatching(/outside answered 429.*builtin heard speech that is not English/),
    });
  });

  test('it can go first, and leave other languages to the next', async () => {
    const { outside, routing } = await routed(['builtin', 'outside'], { json: { text: 'Guten Morgen.' } });
    expect(await transcribe(GERMAN, { routing })).toMatchObject({
      reader: 'outside',
      text: '[00:00:00] Guten Morgen.',
    });
    expect((await transcribe(ENGLISH, { routing })).reader).toBe('builtin');
    expect(outside.calls).toHaveLength(1);
  });

  test('a route of it alone takes both recordings and documents', async () => {
    const { providers } = await providersFor((await routed(['outside'])).routing);
    expect(['offline', 'whisper-1'].map(providers.namesTranscriptionRoute)).toEqual([true, false]);
    const builtin = async () => ({ text: 'read', reader: 'docx', warnings: [] });
    expect((await providers.toMarkdown({ model: 'offline', builtin })).text).toBe('read');
  });
});
