import { mkdtemp, rm, stat, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ServiceError } from '../errors.js';
import { DOCUMENT_LIMITS } from '../limits.js';
import { detectType } from './detect-type.js';
import { tidyMarkdown } from './markdown/tidy.js';
import { NestingBudget, mustFit } from './nesting-budget.js';
import { encryptedDocument } from './office/encrypted.js';
import { readersFor } from './registry.js';
import { tryReaders } from './try-readers.js';
import type { Conversion, ConvertOptions, Format, Part, ReadContext, SourceFile } from './types.js';

interface Run extends Pick<ReadContext, 'options' | 'nativeReaders' | 'progress'> {
  budget: NestingBudget;
  depth: number;
}

/** Containers are on the list because each of their parts has had its own turn. */
const VERBATIM: Format[] = ['text', 'zip', 'eml', 'msg'];
const TABULAR: Format[] = ['csv', 'xls', 'xlsx', 'ods'];

async function readPart(part: Part, run: Run): Promise<Conversion> {
  run.budget.admit(part, run.depth);
  const folder = await mkdtemp(join(tmpdir(), 'part-'));
  try {
    const path = join(folder, 'content');
    await writeFile(path, part.open());
    const conversion = await read({ path, filename: part.name, contentType: part.contentType }, run);
    run.budget.addText(conversion);
    return conversion;
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

async function read(source: SourceFile, run: Run): Promise<Conversion> {
  const { size } = await stat(source.path);
  if (size === 0) return { text: '', format: 'text', reader: 'text', warnings: [] };
  mustFit(size, DOCUMENT_LIMITS.fileBytes, 'bytes in a document');

  const { format, mimeType, encrypted } = source.type ?? (await detectType(source));
  if (!format)
    throw new ServiceError('unsupported_type', `Unsupported file type: no text can be read from ${mimeType}`);
  if (encrypted) throw encryptedDocument();

  const { options, nativeReaders, progress } = run;
  // A part's text lands inside Markdown, whatever form was asked for workbooks.
  const inner: Run = { ...run, options: { ...options, tables: 'markdown' }, depth: run.depth + 1 };
  const conversion = await tryReaders(await readersFor(format), {
    ...source,
    format,
    options,
    nativeReaders,
    progress,
    location: run.depth ? `${source.filename}/` : '',
    readPart: (part, partProgress) => readPart(part, { ...inner, progress: partProgress }),
  });
  mustFit(conversion.text.length, DOCUMENT_LIMITS.outputCharacters, 'characters of text');
  const isVerbatim = VERBATIM.includes(format) || (options.tables === 'csv' && TABULAR.includes(format));
  return isVerbatim ? conversion : { ...conversion, text: tidyMarkdown(conversion.text) };
}

/** Turns a file into text in this process. Requests go through `createDocumentConverter`, which isolates this. */
export function readDocument(
  source: SourceFile,
  options: ConvertOptions = {},
  settings: { nativeReaders?: boolean; progress?: ReadContext['progress'] } = {},
): Promise<Conversion> {
  const { nativeReaders = true, progress = () => {} } = settings;
  return read(source, { options, nativeReaders, progress, budget: new NestingBudget(), depth: 0 });
}
