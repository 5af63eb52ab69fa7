// Stages the built app in release/app with its production dependencies for linux-x64, and zips it.
// Usage: npm run package:azure [-- --download-ffmpeg]
import { execFileSync, execSync } from 'node:child_process';
import { createWriteStream, existsSync } from 'node:fs';
import { cp, readdir, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { join, relative, sep } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { parseArgs } from 'node:util';
import { ZipFile } from 'yazl';

const ROOT = join(import.meta.dirname, '..');
const APP = join(ROOT, 'release/app');
const ZIP = join(ROOT, 'release/cortex-file-handler.zip');
/** Beside the `files` of package.json. The last is only there if you have added it. */
const EXTRA_FILES = ['package-lock.json', '.funcignore', 'providers.yaml'];
/** Each cold start fetches the whole package, so what the service never loads is left out. */
const NEVER_LOADED = [
  // Source maps and type declarations.
  /\.([cm]?[jt]s\.map|d\.[cm]?ts)$/,
  // ONNX Runtime ships every platform in one package.
  /\/onnxruntime-node\/bin\/[^/]+\/(?!linux\/x64\/)/,
  // Each language comes twice, and Tesseract is given the smaller one, in 4.0.0_best_int.
  /\/@tesseract\.js-data\/[^/]+\/4\.0\.0\//,
  // OCR finds a page's turn without this model.
  /\/ocr-models\/assets\/.*_cls_infer\.onnx$/,
  // Of the tokenizer, only one vocabulary file and the rule for splitting words are used.
  /\/gpt-tokenizer\/(src|dist|cjs|esm\/bpeRanks|data(?!\/o200k_base|\/Unicode-LICENSE))\//,
];
const isNeverLoaded = (file) =>
  NEVER_LOADED.some((pattern) => pattern.test(`/${relative(APP, file).replaceAll(sep, '/')}`));

async function stageApp() {
  await rm(APP, { recursive: true, force: true });
  // A build goes on without the speech models if it cannot fetch them, but a deployment must not.
  execFileSync(process.execPath, ['scripts/fetch-speech-models.js', '--required'], { cwd: ROOT, stdio: 'inherit' });
  // The one package comes in an array up to npm 11, and under its name from npm 12.
  const [{ files }] = Object.values(JSON.parse(execSync('npm pack --dry-run --json --ignore-scripts', { cwd: ROOT })));
  const names = [...files.map(({ path }) => path), ...EXTRA_FILES.filter((name) => existsSync(join(ROOT, name)))];
  await Promise.all(names.map((name) => cp(join(ROOT, name), join(APP, name))));
}

/** Install scripts would build for this machine, and every native package ships a prebuilt binary. */
async function installDependencies() {
  const target = '--os=linux --cpu=x64 --libc=glibc';
  const flags = '--omit=dev --include=optional --ignore-scripts --no-bin-links --prefer-offline --no-audit --no-fund';
  execSync(`npm ci ${target} ${flags} --loglevel=error`, { cwd: APP, stdio: 'inherit' });
  const manifest = JSON.parse(await readFile(join(APP, 'package.json'), 'utf8'));
  const runtimeOnly = { ...manifest, scripts: undefined, devDependencies: undefined };
  await writeFile(join(APP, 'package.json'), JSON.stringify(runtimeOnly, null, 2));
  await rm(join(APP, 'package-lock.json'));
}

/** ffmpeg-static fetches its binary from GitHub, or from the mirror in FFMPEG_BINARIES_URL. */
async function downloadFfmpeg() {
  const env = { ...process.env, npm_config_platform: 'linux', npm_config_arch: 'x64', FFMPEG_BIN: undefined };
  execFileSync(process.execPath, ['install.js'], {
    cwd: join(APP, 'node_modules/ffmpeg-static'),
    env,
    stdio: 'inherit',
  });
  await rm(join(APP, 'node_modules/@ffmpeg-installer'), { recursive: true, force: true });
}

/** Resolves to the files that remain. */
async function prune() {
  const entries = await readdir(APP, { recursive: true, withFileTypes: true });
  const files = entries.filter((entry) => entry.isFile()).map((entry) => join(entry.parentPath, entry.name));
  await Promise.all(files.filter(isNeverLoaded).map((file) => rm(file)));
  return files.filter((file) => !isNeverLoaded(file)).sort();
}

async function writeZip(files) {
  const zip = new ZipFile();
  zip.on('error', (error) => zip.outputStream.destroy(error));
  for (const file of files) zip.addFile(file, relative(APP, file));
  zip.end();
  await pipeline(zip.outputStream, createWriteStream(ZIP));
}

const { values: options } = parseArgs({ options: { 'download-ffmpeg': { type: 'boolean' } } });
await stageApp();
await installDependencies();
if (options['download-ffmpeg']) await downloadFfmpeg();
else console.warn('The package holds an ffmpeg from 2018. For production, add: -- --download-ffmpeg');
const files = await prune();
await writeZip(files);
console.log(`${relative(ROOT, ZIP)}: ${files.length} files, ${Math.round((await stat(ZIP)).size / 1e6)} MB`);
