// Installs the package in an empty folder and uses it as a newcomer would. Needs a build, and the npm registry.
// With --git it installs the last commit from a local git URL, instead of the tarball.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { copyFile, readdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { parseArgs, promisify } from 'node:util';
import { samplePdf } from '#lib/cli/doctor/samples.js';
import { version } from '#lib/version.js';
import { pictureOf } from '../tests/cli/samples.js';
import { endProcess, makeTempDir, removeDir, spawnUntil } from '../tests/support/processes.js';

const { values: flags } = parseArgs({ options: { git: { type: 'boolean' } } });
const root = fileURLToPath(new URL('..', import.meta.url));
const folder = await makeTempDir();
const bin = join(folder, 'node_modules/.bin/cortex-file-handler');
// None of this machine's settings may lead the check to a real store.
const bare = { cwd: folder, env: { PATH: process.env.PATH } };

async function run(command, args, options = bare) {
  try {
    return (await promisify(execFile)(command, args, { timeout: 600_000, ...options })).stdout;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
  }
}

async function step(name, work) {
  const startedAt = performance.now();
  await work();
  console.log(`ok  ${name} (${((performance.now() - startedAt) / 1000).toFixed(1)} s)`);
}

async function source() {
  const atRoot = { cwd: root };
  if (flags.git) return `git+${pathToFileURL(root)}#${(await run('git', ['rev-parse', 'HEAD'], atRoot)).trim()}`;
  await run('npm', ['pack', '--pack-destination', folder], atRoot);
  return `./cortex-file-handler-${version}.tgz`;
}

async function install() {
  await writeFile(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  // ffmpeg-static skips its download when FFMPEG_BIN names a file, so that the registry is all that is needed.
  const env = { ...process.env, FFMPEG_BIN: process.execPath };
  await run('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', await source()], { cwd: folder, env });
  assert.equal((await run(bin, ['--version'])).trim(), version);
}

async function holdsOnlyWhatRuns() {
  const home = join(folder, 'node_modules/cortex-file-handler');
  const files = (await readdir(home, { recursive: true, withFileTypes: true }))
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name).slice(home.length + 1));
  const belongs = (file) =>
    /^(package\.json|host\.json|LICENSE|README\.md|node_modules\/.+|lib\/page\/.+(?<!\.ts))$/.test(file) ||
    (/^dist\/.+\.(js|d\.ts)$/.test(file) && existsSync(join(root, file.slice(5).replace(/\.(js|d\.ts)$/, '.ts'))));
  const strays = files.filter((file) => !belongs(file));
  assert.ok(strays.length === 0, `These do not belong (if their source is gone, delete dist): ${strays.join(', ')}`);
  for (const file of ['host.json', 'LICENSE', 'dist/functions/index.js']) assert.ok(files.includes(file), file);
}

async function convert(name, bytes, expected) {
  await writeFile(join(folder, name), bytes);
  assert.match(await run(bin, ['convert', name]), expected);
}

async function get(url) {
  const response = await fetch(url);
  assert.equal(response.status, 200, `GET ${url}`);
  return response.text();
}

async function serve() {
  const { child, match } = await spawnUntil(bin, ['serve', '--port', '0'], /Listening on (\S+)\n/, bare);
  const url = match[1];
  try {
    const body = new FormData();
    body.append('file', new Blob(['Kept safely']), 'note.txt');
    const stored = await (await fetch(`${url}/api/upload`, { method: 'POST', body })).json();
    assert.equal(await get(stored.url), 'Kept safely');
    const page = await get(`${url}/`);
    assert.match(page, /<html/i);
    for (const [, link] of page.matchAll(/<(?:script|link)\b[^>]*\b(?:src|href)="(?!data:)([^"]+)"/g))
      await get(new URL(link, `${url}/`));
  } finally {
    await endProcess(child, 'SIGTERM');
  }
  assert.equal(child.exitCode, 0);
}

/** Compiled with no type package at all, then run to its natural end. */
async function useLibrary() {
  await copyFile(join(root, 'tests/package/consumer.mts'), join(folder, 'consumer.mts'));
  const compilerOptions = { module: 'nodenext', strict: true, skipLibCheck: false, types: [] };
  await writeFile(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: ['consumer.mts'] }));
  await run(process.execPath, [join(root, 'node_modules/typescript/bin/tsc')]);
  const output = await run(process.execPath, ['consumer.mjs'], { ...bare, timeout: 60_000 });
  assert.deepEqual(JSON.parse(output), { chunks: ['Hello from a PDF'], code: 'not_found', health: 200 });
}

try {
  await step(flags.git ? 'install from a git URL' : 'pack, and install the tarball', install);
  await step('it holds only what runs', holdsOnlyWhatRuns);
  await step('convert a PDF', () => convert('a.pdf', samplePdf(['Hello from a PDF']), /Hello from a PDF/));
  await step('read an image by OCR', () => convert('a.png', pictureOf('Hello from a picture'), /Hello from a picture/));
  await step('compile and run a program that imports it', useLibrary);
  await step('serve: upload, download and the page', serve);
} finally {
  await removeDir(folder);
}
