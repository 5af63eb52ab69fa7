import { version } from '#lib/version.js';
import { useWorkspace } from './harness.js';

const space = useWorkspace();

test('--version loads no package but the argument parser, and none of the service', async () => {
  const hook =
    'import { writeSync } from "node:fs"; export const load = (url, _, next) => (writeSync(2, url + "\\n"), next(url))';
  await space.write({
    'hook.mjs': hook,
    'trace.mjs': 'import { register } from "node:module"; register("./hook.mjs", import.meta.url)',
  });
  const { code, stdout, stderr } = await space.run(['--version'], { nodeArgs: ['--import', './trace.mjs'] });
  expect({ code, stdout }).toEqual({ code: 0, stdout: `${version}\n` });
  expect(new Set(stderr.match(/(?<=node_modules\/)[^/]+/g))).toEqual(new Set(['commander']));
  // documents/options.js holds only the constants that --help shows.
  expect(stderr).not.toMatch(/dist\/lib\/(operations|documents(?!\/options\.js)|hosts)/);
});

test('--help lists every command and the exit codes', async () => {
  const { code, stdout } = await space.run(['--help']);
  expect(code).toBe(0);
  expect(stdout).toMatch(/serve.*convert.*split.*cleanup.*reindex.*doctor.*Exit codes/s);
});

test.each([
  [[], /Usage:/],
  [['covnert', 'a.pdf'], /Did you mean convert/],
  [['convert', 'a.pdf', '--ocr', 'yes'], /auto, off, force/],
  [['convert', 'a.pdf', '-o', ''], /must not be empty/],
  [['convert', '-', '-'], /only be read once/],
  [['convert', 'a.pdf', '--settings', 'none.env'], /none\.env: no such file/],
  [['split', 'a.mp3', '--chunk-seconds', '0'], /from 1 to 1400/],
  [['serve', '--port', '80x'], /from 0 to 65535/],
  [['serve', '--port', '0', '--host', '0.0.0.0'], /API_KEY is required/],
  [['cleanup'], /no data folder/],
])('%j is refused with exit code 2, and does nothing', async (args, message) => {
  expect(await space.run(args)).toMatchObject({ code: 2, stdout: '', stderr: expect.stringMatching(message) });
  expect(await space.list()).toEqual([]);
});
