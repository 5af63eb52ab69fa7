// The released commit, built, for measurements and fixtures that are taken against it.
import { execSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const COMMIT = 'adedf5b';

/** Its folder: `BENCH_RELEASED`, or a build from this repository's history that is kept in the temp folder. */
export function releasedBuild() {
  const folder = process.env.BENCH_RELEASED ?? join(tmpdir(), `cortex-file-handler-${COMMIT}`);
  if (!existsSync(join(folder, 'dist/functions/cli.js'))) {
    mkdirSync(folder, { recursive: true });
    const archive = execSync(`git archive ${COMMIT}`, {
      cwd: fileURLToPath(new URL('..', import.meta.url)),
      maxBuffer: 2 ** 28,
    });
    execSync('tar -x', { cwd: folder, input: archive });
    execSync('npm ci --prefer-offline --no-audit --no-fund', { cwd: folder, stdio: ['ignore', 'ignore', 'inherit'] });
  }
  return Promise.resolve(folder);
}
