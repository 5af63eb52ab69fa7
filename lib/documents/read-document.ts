import { mkdtemp, rm, stat, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ServiceError } from '../errors.js';
import { DOCUMENT_LIMITS } from '../limits.js';
import { detectType } from './detect-type.js';
import { NestingBudget, mustFit } from './nesting-budget.js';
import { encryptedDocument } from './formats/office/encrypted.js';
import { readersFor } from './registry.js';
import { tryReaders } from './try-readers.js';
import type { Conversion, ConvertOptions, Part, ReadContext, Reading, SourceFile } from './types.js';
import { writeDocument } from './writers/write-document.js';

interface Run extends Pick<ReadContext, 'options' | 'nativeReaders' | 'progress'> {
  budget: NestingBudget;
  depth: number;
}

async function readInner(part: Part, run: Run): Promise<Reading> {
  run.budget.admit(part, run.depth);
  const folder = await mkdtemp(join(tmpdir(), 'part-'));
  try {
    const path = join(folder, 'content');
    await writeFile(path, part.open());
    return await read({ path, filename: part.name, contentType: part.contentType }, run);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

async function read(source: SourceFile, run: Run): Promise<Reading> {
  const { size } = await stat(source.path);
  if (size === 0) return { blocks: [], format: 'text', reader: 'text', warnings: [], metadata: {} };
  mustFit(size, DOCUMENT_LIMITS.fileBytes, 'bytes in a document');

  const { format, mimeType, encrypted } = source.type ?? (await detectType(source));
  if (!format)
    throw new ServiceError('unsupported_type', `Unsupported file type: no text can be read from ${mimeType}`);
  if (encrypted) throw encryptedDocument();

  const { options, nativeReaders, progress } = run;
  // A part's text lands inside Markdown, whatever form was asked for workbooks.
  const inner: Run = { ...run, options: { ...options, tables: 'markdown' }, depth: run.depth + 1 };
  return tryReaders(await readersFor(format), {
    ...source,
    format,
    options,
    nativeReaders,
    progress,
    location: run.depth ? `${source.filename}/` : '',
    readInner: (part, partProgress) => readInner(part, { ...inner, progress: partProgress }),
    readPart: async (part, partProgress) => {
      const conversion = await writeDocument(await readInner(part, { ...inner, progress: partProgress }), {});
      run.budget.addText(conversion);
      return conversion;
    },
  });
}

/** Turns a file into text in this process. Requests go through `createDocumentConverter`, which isolates this. */
export async function readDocument(
  source: SourceFile,
  options: ConvertOptions = {},
  settings: { nativeReaders?: boolean; progress?: ReadContext['progress'] } = {},
): Promise<Conversion> {
  const { nativeReaders = true, progress = () => {} } = settings;
  // Blocks, chunks and pages are Markdown, whatever form was asked for workbooks.
  if (options.output && options.output !== 'text') options = { ...options, tables: 'markdown' };
  const reading = await read(source, { options, nativeReaders, progress, budget: new NestingBudget(), depth: 0 });
  return writeDocument(reading, options);
}
