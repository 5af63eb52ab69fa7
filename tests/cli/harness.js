// Runs the real command in a folder of its own, with no setting but those that a test gives.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { endProcess, makeTempDir, removeDir } from '../support/processes.js';

const BIN = fileURLToPath(new URL('../../dist/functions/cli.js', import.meta.url));

export function useWorkspace() {
  let root;
  const children = [];
  const path = (name) => join(root, 'work', name);
  beforeEach(async () => {
    root = await makeTempDir();
    await Promise.all([mkdir(path('.')), mkdir(join(root, 'tmp'))]);
  });
  afterEach(async () => {
    await Promise.all(children.splice(0).map((child) => endProcess(child)));
    await removeDir(root);
  });

  /** `seen` grows as the command prints; `ended` adds its exit code or signal. Standard input stays open. */
  function start(args, { env, nodeArgs = [], ...options } = {}) {
    const child = spawn(process.execPath, [...nodeArgs, BIN, ...args], {
      cwd: path('.'),
      env: { PATH: process.env.PATH, TMPDIR: join(root, 'tmp'), ...env },
      ...options,
    });
    children.push(child);
    const seen = { stdout: '', stderr: '' };
    for (const name of Object.keys(seen)) child[name]?.setEncoding('utf8').on('data', (text) => (seen[name] += text));
    return { child, seen, ended: once(child, 'close').then(([code, signal]) => ({ ...seen, code, signal })) };
  }

  return {
    path,
    start,
    run(args, { input, ...options } = {}) {
      const { child, ended } = start(args, options);
      child.stdin?.end(input);
      return ended;
    },
    async write(files) {
      for (const [name, content] of Object.entries(files)) {
        await mkdir(dirname(path(name)), { recursive: true });
        await writeFile(path(name), content);
      }
    },
    read: (name) => readFile(path(name), 'utf8'),
    list: async (folder = '.') => (await readdir(path(folder))).sort(),
    tempEntries: () => readdir(join(root, 'tmp'), { recursive: true }),
  };
}
