import { eventually } from '../support/client.js';
import { listen, makeRecording, wordsIn } from '../support/recordings.js';
import { useWorkspace } from './harness.js';

const space = useWorkspace();

test('writes chunks that hold every word, lists them, and will not mix them with a later run', async () => {
  await makeRecording(space.path('my talk.wav'), { seconds: 9.8 });
  const args = ['split', 'my talk.wav', '--chunk-seconds', '3.3'];
  const { code, stdout } = await space.run([...args, '--json']);
  expect(code).toBe(0);
  const chunks = JSON.parse(stdout);
  expect(chunks.map(({ path }) => path)).toEqual([1, 2, 3].map((n) => `my talk-chunks/my talk-000${n}.mp3`));
  expect(chunks[1].offset).toBeCloseTo(3.3, 1);
  const heard = await Promise.all(chunks.map(({ path }) => listen(space.path(path))));
  expect(heard.flatMap(({ words }) => words.map(({ word }) => word))).toEqual(wordsIn(9.8));

  expect(await space.run(args)).toMatchObject({ code: 2, stderr: expect.stringContaining('is already there') });
  const plain = await space.run(['split', 'my talk.wav', '-o', 'other']);
  expect(plain.stdout).toMatch(/^0\t9\.\d+\tother\/my talk-0001\.mp3\n$/);
  expect(await space.tempEntries()).toEqual([]);
});

test('a file that is no recording fails, and makes no folder', async () => {
  await space.write({ 'a.mp3': 'Only text' });
  expect(await space.run(['split', 'a.mp3'])).toMatchObject({ code: 1, stderr: expect.stringMatching(/a\.mp3: /) });
  expect(await space.list()).toEqual(['a.mp3']);
});

test('Ctrl-C takes back the chunks written so far', async () => {
  await makeRecording(space.path('long.wav'), { seconds: 300, args: '-ar 8000 -ac 1' });
  const { child, ended } = space.start(['split', 'long.wav', '--chunk-seconds', '1'], { detached: true });
  await eventually(async () => (await space.list('long-chunks').catch(() => [])).length > 0);
  process.kill(-child.pid, 'SIGINT');
  expect(await ended).toMatchObject({
    signal: 'SIGINT',
    stdout: '',
    stderr: expect.stringMatching(/^(warning: Using the bundled ffmpeg.*\n)?$/),
  });
  expect([await space.list(), await space.tempEntries()]).toEqual([['long.wav'], []]);
  expect(() => process.kill(-child.pid, 0)).toThrow(/ESRCH/);
});
