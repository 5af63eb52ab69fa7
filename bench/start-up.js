import { execFile } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { promisify } from 'node:util';
import { medians, report } from './measure.js';

const ROOT = new URL('..', import.meta.url);
/** Under Node, pdf.js is used through its legacy build. */
const ENTRY_POINTS = { 'pdfjs-dist': 'pdfjs-dist/legacy/build/pdf.mjs' };

/** In a fresh process, without Node's own start. A package that is only data, or is not installed, counts as free. */
async function importMs(specifiers, tolerant) {
  const script = `const t = performance.now();
    for (const name of ${JSON.stringify(specifiers)}) await import(name)${tolerant ? '.catch(() => {})' : ''};
    process.stdout.write('\\n' + (performance.now() - t)); process.exit();`;
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', script], {
    cwd: ROOT,
    env: {},
  });
  return Number(stdout.split('\n').at(-1));
}

export default async () => {
  const { dependencies, optionalDependencies, main } = JSON.parse(
    await readFile(new URL('package.json', ROOT), 'utf8'),
  );
  const everything = Object.keys({ ...dependencies, ...optionalDependencies }).map(
    (name) => ENTRY_POINTS[name] ?? name,
  );
  const [baseline, measured] = await medians(
    7,
    () => importMs(everything, true),
    () => importMs([`./${main}`]),
  );
  report(
    'Load the Functions entry file',
    `${Math.round(measured)} ms against ${Math.round(baseline)} ms`,
    measured / baseline,
    'x',
    '<= 0.4',
  );
};
