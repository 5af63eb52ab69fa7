import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { link, open, readFile } from 'node:fs/promises';
import { samplePdf } from '#lib/cli/doctor/samples.js';
import { eventually, startOrigin } from '../support/client.js';
import { HANG, startFakeProvider, transcribeCount } from '../support/fake-provider.js';
import { makeRecording } from '../support/recordings.js';
import { useWorkspace } from './harness.js';
import { PAGE_WITH_PICTURE, PICTURE } from './samples.js';

const space = useWorkspace();
const onLinux = existsSync('/dev/full') ? test : test.skip;
let origin, provider;
beforeAll(async () => ([origin, provider] = await Promise.all([startOrigin(), startFakeProvider()])));
afterAll(() => Promise.all([origin.close(), provider.close()]));

async function withTranscriber(answer) {
  Object.assign(provider, { answer, calls: [] });
  await makeRecording(space.path('talk.wav'), { seconds: 3 });
  const routes = {
    endpoints: { whisper: { kind: 'transcription', url: provider.url } },
    models: [{ name: 'transcribe', providers: [{ provider: 'whisper' }] }],
  };
  await space.write({ 'routes.yaml': JSON.stringify(routes), 'my.env': 'PROVIDERS_CONFIG=routes.yaml' });
}

test('prints only the Markdown, takes the options, and leaves nothing behind', async () => {
  await space.write({ '報告 #1.pdf': samplePdf(['First page', 'Second page']) });
  const { stdout, ...rest } = await space.run(['convert', '報告 #1.pdf', '--page-markers']);
  expect(rest).toMatchObject({ code: 0, stderr: '' });
  expect(stdout).toMatch(/^<!-- page 1 -->\n.*First page.*<!-- page 2 -->.*Second page\n$/s);
  expect([await space.list(), await space.tempEntries()]).toEqual([['報告 #1.pdf'], []]);
});

test('prints blocks or chunks as a line of JSON for each input, and names their files .json', async () => {
  await space.write({
    'a.pdf': samplePdf(['One page.']),
    'b.md': '# Tides\n\nHigh water is early. Low water is late.',
  });
  const { stdout } = await space.run(['convert', 'a.pdf', 'b.md', '--format', 'blocks']);
  expect(stdout.trim().split('\n').map(JSON.parse)).toMatchObject([
    { filename: 'a.pdf', metadata: { pages: 1 }, blocks: [{ text: 'One page.', pages: [1, 1] }] },
    { filename: 'b.md', warnings: [], blocks: [{ type: 'heading', level: 1 }, { type: 'paragraph' }] },
  ]);
  await space.run(['convert', 'b.md', '--format', 'chunks', '--max-tokens', '10', '-o', 'out/']);
  const { chunks } = JSON.parse(await space.read('out/b.json'));
  expect(chunks.at(-1)).toEqual({ text: 'Low water is late.', tokens: 5, headings: ['Tides'] });
  expect(await space.run(['convert', 'b.md', '--max-tokens', '8'])).toMatchObject({ code: 2, stdout: '' });
});

test('writes pictures beside the output, where its links find them', async () => {
  await space.write({ 'a.html': PAGE_WITH_PICTURE });
  await space.run(['convert', 'a.html', '--pictures', 'link', '--links', 'text', '-o', 'out/my (1).md']);
  const text = await space.read('out/my (1).md');
  expect(text).toContain('See the tables.');
  const [, link] = /!\[A dot\]\((my%20%281%29-pictures\/\w+\.png)\)/.exec(text);
  expect(await readFile(space.path(`out/${decodeURIComponent(link)}`))).toEqual(PICTURE);

  const { stdout } = await space.run(['convert', 'a.html', '--pictures', 'link']);
  expect(stdout).toContain(`(a-pictures/${(await space.list('a-pictures'))[0]})`);
});

test('reads standard input, with a name as the hint of its type', async () => {
  const { stdout } = await space.run(['convert', '-', '--stdin-name', 'a.csv'], { input: 'a;b\n1;2\n' });
  expect(stdout).toBe('| a | b |\n| --- | --- |\n| 1 | 2 |\n');
});

test('failed inputs are named, the rest convert in order, and the exit code is 1', async () => {
  const names = Array.from({ length: 12 }, (_, index) => `${index}.txt`);
  await space.write(Object.fromEntries(names.map((name) => [name, `Text of ${name}`])));
  await space.write({ 'bad.pdf': '%PDF-1.4\n\0', 'folder/x': '', 'empty.txt': '' });
  const bad = ['bad.pdf', 'no\x1b[2Jne.txt', 'folder'];
  const { code, stdout, stderr } = await space.run(['convert', ...bad, ...names, 'empty.txt']);
  expect(code).toBe(1);
  const sections = names.map((name) => `<!-- file: ${name} -->\n\nText of ${name}\n\n`);
  expect(stdout).toBe(`${sections.join('')}<!-- file: empty.txt -->\n\n\n`);
  expect(stderr.trim().split('\n')).toEqual([
    expect.stringMatching(/^error: bad\.pdf: .*damaged/),
    'error: no [2Jne.txt: Cannot be read: no such file or directory',
    expect.stringMatching(/^error: folder: .*is a folder/),
    'warning: empty.txt: No text was found.',
    '3 of 16 files failed.',
  ]);
});

test('in a folder, no output takes the name of an input or of another output', async () => {
  const files = { 'a.txt': '1', 'A.log': '2', 'x/b.txt': '3', 'y/b.txt': '4', 'c.md': '5', 'd.txt': '6' };
  await space.write(files);
  expect(await space.run(['convert', ...Object.keys(files), '-o', '.'])).toMatchObject({ code: 0, stdout: '' });
  const outputs = ['a.txt.md', 'A.log.md', 'b.txt.md', 'b.txt-2.md', 'c.md.md', 'd.md'];
  expect((await Promise.all(outputs.map(space.read))).join('')).toBe('1\n2\n3\n4\n5\n6\n');
  expect(await space.read('c.md')).toBe('5');
});

test('-o makes a file and its folder, but refuses the input under any name, and one file for several', async () => {
  await space.write({ 'a.txt': 'Keep me' });
  await link(space.path('a.txt'), space.path('same.md'));
  const redirected = await open(space.path('a.txt'));
  const results = await Promise.all([
    space.run(['convert', 'a.txt', '-o', 'new/b.md']),
    space.run(['convert', 'a.txt', '-o', 'same.md']),
    space.run(['convert', '-', '-o', 'a.txt'], { stdio: [redirected.fd, 'pipe', 'pipe'] }),
    space.run(['convert', 'a.txt', 'same.md', '-o', 'all.md']),
  ]);
  await redirected.close();
  expect(results.map(({ code }) => code)).toEqual([0, 2, 2, 2]);
  expect([await space.read('a.txt'), await space.read('new/b.md')]).toEqual(['Keep me', 'Keep me\n']);
});

test('downloads from the host that was typed, but not from one it redirects to, and shows no signature', async () => {
  const good = origin.serve('/..%2Fmy%20page.html', '<h1>Title</h1>');
  const moved = origin.serve('/moved', (_, response) => response.writeHead(302, { location: provider.url }).end());
  const { code, stderr } = await space.run(['convert', `${good}?token=s3cret`, `${moved}?token=s3cret`, '-o', 'out']);
  expect(code).toBe(1);
  expect(stderr).toMatch(/\/moved: .*private address/);
  expect(stderr).not.toContain('s3cret');
  expect([await space.list(), await space.list('out')]).toEqual([['out'], ['my page.md']]);
  expect(await space.read('out/my page.md')).toBe('# Title\n');
});

test('transcribes through the providers of --settings, and ignores a .env that it was not told to read', async () => {
  await withTranscriber(transcribeCount);
  await space.write({ '.env': await space.read('my.env') });
  const [asked, unasked] = await Promise.all([
    space.run(['convert', 'talk.wav', '--settings', 'my.env']),
    space.run(['convert', 'talk.wav']),
  ]);
  expect(asked).toMatchObject({ code: 0, stdout: expect.stringMatching(/word0.*word1.*word2/s) });
  // The recording holds tones, in which the built-in transcriber hears no words.
  expect(unasked).toMatchObject({ code: 0, stdout: '', stderr: expect.stringContaining('No speech was recognised') });
  expect(await space.list()).not.toContain('data');
});

test('a converter that needs a link gives way, as there is no server to lend one', async () => {
  provider.calls = [];
  await space.write({ 'a.html': '<h1>Title</h1>' });
  const env = { MARKITDOWN_CONVERT_URL: `${provider.url}?uri=` };
  expect(await space.run(['convert', 'a.html'], { env })).toMatchObject({ code: 0, stdout: '# Title\n' });
  expect(provider.calls).toEqual([]);
});

test('a reader that closes the pipe ends the command quietly', async () => {
  await space.write({ 'long.txt': 'A line of text.\n'.repeat(300_000) });
  const { child, ended } = space.start(['convert', 'long.txt', origin.serve('/never', () => {})]);
  await once(child.stdout, 'data');
  child.stdout.destroy();
  expect(await ended).toMatchObject({ code: 0, stderr: '' });
  expect(await space.tempEntries()).toEqual([]);
});

onLinux('reads /dev/stdin, and takes a full disk for a failure', async () => {
  await space.write({ 'a.txt': 'Text' });
  const [input, full] = await Promise.all([open(space.path('a.txt')), open('/dev/full', 'w')]);
  const { code, stderr } = await space.run(['convert', '/dev/stdin'], { stdio: [input.fd, full.fd, 'pipe'] });
  await Promise.all([input.close(), full.close()]);
  expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringMatching(/standard output: no space left/) });
});

test('Ctrl-C in the middle of every kind of work leaves no file and no process', async () => {
  await withTranscriber(HANG);
  await space.write({ 'scan.pdf': samplePdf(Array(200).fill('A page to recognise')) });
  const inputs = ['scan.pdf', 'talk.wav', '-', origin.serve('/slow', (_, response) => response.write('a'))];
  const { child, ended } = space.start(['convert', ...inputs, '--ocr', 'force', '--settings', 'my.env', '-o', 'out'], {
    detached: true,
  });
  await eventually(async () => provider.calls.length > 0 && /document-worker/.test(await space.tempEntries()));
  process.kill(-child.pid, 'SIGINT');
  expect(await ended).toMatchObject({
    signal: 'SIGINT',
    stderr: expect.stringMatching(/^(warning: Using the bundled ffmpeg.*\n)?$/),
  });
  expect([await space.tempEntries(), await space.list('out')]).toEqual([[], []]);
  expect(() => process.kill(-child.pid, 0)).toThrow(/ESRCH/);
});
