import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readers as imageReaders } from '#lib/documents/ocr/readers.js';
import { readers as pdfReaders } from '#lib/documents/formats/pdf/readers.js';

import { writeMarkdown } from '#lib/documents/writers/markdown.js';

export const PATHS = [
  ['native', true],
  ['portable', false],
];

export const fixture = (name) => readFile(new URL(`../../fixtures/${name}`, import.meta.url));

async function read(reader, bytes, { nativeReaders = true, progress = () => {}, ...options }) {
  const folder = await mkdtemp(join(tmpdir(), 'pdf-test-'));
  try {
    const path = join(folder, 'input');
    await writeFile(path, await bytes);
    const result = await reader.read({ path, options, nativeReaders, progress });
    return result.blocks ? { ...result, text: writeMarkdown(result.blocks) } : result;
  } finally {
    await rm(folder, { recursive: true });
  }
}

export const readPdf = (bytes, settings = {}) => read(pdfReaders.pdf[0], bytes, settings);
export const readImage = (bytes, settings = {}) => read(imageReaders.image[0], bytes, settings);
