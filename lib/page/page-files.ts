import { readdir, readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { lazy, type Lazy } from '../async/lazy.js';
import { digest } from '../digest.js';

export interface PageFile {
  bytes: Buffer;
  etag: string;
}

/** What pdf.js fetches by name when a PDF needs it: character maps, fonts, picture decoders and a colour profile. */
const PDF_DATA_FOLDERS = ['cmaps', 'standard_fonts', 'wasm', 'iccs'];

async function filesIn(folder: string): Promise<[string, string][]> {
  return (await readdir(folder)).map((name) => [name, join(folder, name)]);
}

/** The page's own files and those of its libraries, all under one flat list of names. */
async function listPaths(): Promise<[string, string][]> {
  const { resolve } = createRequire(import.meta.url);
  const pdfjs = dirname(resolve('pdfjs-dist/package.json'));
  // Resolved from the compiled file in dist/lib/page: the page is served from its source, with no build step.
  const own = fileURLToPath(new URL('../../../lib/page/static', import.meta.url));
  const folders = await Promise.all([...PDF_DATA_FOLDERS.map((name) => join(pdfjs, name)), own].map(filesIn));
  return [
    ...folders.flat(),
    ['markdown-it.js', join(dirname(resolve('markdown-it/browser')), 'markdown-it.esm.min.mjs')],
    // The other build needs a browser of the last few months.
    ['pdfjs.js', join(pdfjs, 'legacy/build/pdf.min.mjs')],
    ['pdfjs-worker.js', join(pdfjs, 'legacy/build/pdf.worker.min.mjs')],
    ['temml.js', resolve('temml/dist/temml.mjs')],
    ['temml.css', resolve('temml/dist/Temml-Local.css')],
    ['Temml.woff2', resolve('temml/dist/Temml.woff2')],
  ];
}

async function readPageFile(path: string): Promise<PageFile> {
  const bytes = await readFile(path);
  return { bytes, etag: `"${digest(bytes.toString('base64'))}"` };
}

const pageFiles = lazy(async () => {
  const paths = await listPaths();
  return new Map<string, Lazy<PageFile>>(paths.map(([name, path]) => [name, lazy(() => readPageFile(path))]));
});

/** A request's name is only ever a key of the list, never a path. */
export async function findPageFile(name: string): Promise<PageFile | undefined> {
  return (await pageFiles()).get(name)?.();
}
