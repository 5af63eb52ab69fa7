// Installs the package in an empty folder and uses it as a newcomer would. Needs a build, and the npm registry.
// With --git it installs the last commit from a local git URL, instead of the tarball.
// With --no-scripts it installs as npm 12 does by default: without the install scripts of any package.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { copyFile, readdir, readFile, writeFile } from 'node:fs/promises';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { parseArgs, promisify } from 'node:util';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { samplePdf } from '#lib/cli/doctor/samples.js';
import { version } from '#lib/version.js';
import { pictureOf } from '../tests/cli/samples.js';
import { endProcess, makeTempDir, removeDir, spawnUntil } from '../tests/support/processes.js';

const { values: flags } = parseArgs({ options: { git: { type: 'boolean' }, 'no-scripts': { type: 'boolean' } } });
const root = fileURLToPath(new URL('..', import.meta.url));
const folder = await makeTempDir();
const bin = join(folder, 'node_modules/.bin/cortex-file-handler');
// None of this machine's settings may lead the check to a real store.
const bare = { cwd: folder, env: { PATH: process.env.PATH } };

/** An install from git installs every package twice and compiles, which is slow on a busy machine. */
const COMMAND_MS = 20 * 60_000;

async function run(command, args, options = bare) {
  try {
    return (await promisify(execFile)(command, args, { timeout: COMMAND_MS, ...options })).stdout;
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
  // ONNX Runtime's install script would download through this proxy, which lets nothing pass.
  let downloads = 0;
  const proxy = createServer((socket) => (downloads++, socket.destroy()));
  await once(proxy.listen(0, '127.0.0.1').unref(), 'listening');
  const env = {
    ...process.env,
    GLOBAL_AGENT_HTTP_PROXY: `http://127.0.0.1:${proxy.address().port}`,
    // ffmpeg-static skips its download when this names a file, so that the registry is all that is needed.
    FFMPEG_BIN: process.execPath,
    // `npm run` passes on this project's own .npmrc and folder, which a user's install does not have.
    npm_config_onnxruntime_node_install: undefined,
    npm_config_local_prefix: undefined,
  };
  // npm 12 takes a git URL only when it is allowed to.
  if (flags.git) env.npm_config_allow_git = 'all';
  const options = ['--prefer-offline', '--no-audit', '--no-fund', ...(flags['no-scripts'] ? ['--ignore-scripts'] : [])];
  await run('npm', ['install', ...options, await source()], { cwd: folder, env });
  assert.equal(downloads, 0, 'An install script tried to download something');
  assert.equal((await run(bin, ['--version'])).trim(), version);
}

async function holdsOnlyWhatRuns() {
  const home = join(folder, 'node_modules/cortex-file-handler');
  const files = (await readdir(home, { recursive: true, withFileTypes: true }))
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name).slice(home.length + 1));
  const belongs = (file) =>
    /^(package\.json|host\.json|LICENSE|README\.md|scripts\/skip-cuda\.js|dist\/models\/.+|node_modules\/.+|lib\/page\/.+(?<!\.ts))$/.test(
      file,
    ) ||
    (/^dist\/.+\.(js|d\.ts)$/.test(file) && existsSync(join(root, file.slice(5).replace(/\.(js|d\.ts)$/, '.ts'))));
  const strays = files.filter((file) => !belongs(file));
  assert.ok(strays.length === 0, `These do not belong (if their source is gone, delete dist): ${strays.join(', ')}`);
  for (const file of ['host.json', 'LICENSE', 'dist/functions/index.js']) assert.ok(files.includes(file), file);
}

async function convert(name, bytes, expected) {
  await writeFile(join(folder, name), bytes);
  assert.match(await run(bin, ['convert', name]), expected);
}

async function answersMcp() {
  const client = new Client({ name: 'check-package', version });
  await client.connect(new StdioClientTransport({ command: bin, args: ['mcp'], ...bare }));
  try {
    const { content } = await client.callTool({
      name: 'convert_to_markdown',
      arguments: { uri: join(folder, 'a.pdf') },
    });
    assert.match(content[0].text, /Hello from a PDF/);
  } finally {
    await client.close();
  }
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
  const speech = await readFile(join(root, 'tests/fixtures/speech/english.opus'));
  await step('transcribe a recording', () => convert('a.opus', speech, /weather/i));
  await step('doctor finds both models running', async () =>
    assert.match(await run(bin, ['doctor']), /^ok +OCR .*pp-ocr.*^ok +Speech/ms),
  );
  await step('answer an MCP client', answersMcp);
  await step('compile and run a program that imports it', useLibrary);
  await step('serve: upload, download and the page', serve);
} finally {
  await removeDir(folder);
}
