import { stat } from 'node:fs/promises';
import { ServiceError } from '../errors.js';
import { DOCUMENT_LIMITS } from '../limits.js';
import { withTempFile } from './containers/temp-file.js';
import { detectType } from './detect-type.js';
import { comesFromFullDisk } from './isolation/full-disk.js';
import { characterCount } from './model/index.js';
import { NestingBudget, mustFit } from './nesting-budget.js';
import { familyOf, readersFor, unwrapperFor, type Unwrap } from './registry.js';
import { reasonOf, tryReaders } from './try-readers.js';
import type { ContainerContext, Conversion, ConvertOptions, Format, Part, ReadContext } from './types.js';
import type { Reading, SourceFile } from './types.js';
import { writeDocument } from './writers/write-document.js';

interface Run extends Pick<ReadContext, 'options' | 'nativeReaders' | 'progress'> {
  budget: NestingBudget;
  depth: number;
  /** The names that lead to the file, with a slash at the end. A wrapping adds none. */
  location: string;
}

function readInner(part: Part, run: Run): Promise<Reading> {
  const { budget } = run;
  const readContent = (): Promise<Reading> => {
    budget.admit(part, run.depth);
    return withTempFile(budget.metered(part), (path) =>
      read({ path, filename: part.name, contentType: part.contentType }, run),
    );
  };
  return budget.withText(readContent, ({ blocks }) => characterCount(blocks));
}

/** A part's text lands inside Markdown, whatever form was asked for workbooks. */
const deeper = (run: Run): Run => ({ ...run, options: { ...run.options, tables: 'markdown' }, depth: run.depth + 1 });

function contextOf(source: SourceFile, format: Format, run: Run): ContainerContext {
  const { options, nativeReaders, progress, location, budget } = run;
  const inner: ContainerContext['readInner'] = (part, partProgress) =>
    readInner(part, { ...deeper(run), progress: partProgress, location: `${part.name}/` });
  return {
    ...source,
    format,
    options,
    nativeReaders,
    progress,
    location,
    readInner: inner,
    skipInner(size) {
      budget.admit({ size: 0 }, run.depth + 1);
      budget.addBytes(size);
    },
  };
}

/** The file inside stands for its wrapping, and so do its errors. */
async function readWrapped(unwrap: Unwrap, context: ContainerContext, run: Run): Promise<Reading> {
  try {
    return await readInner(await unwrap(context), deeper(run));
  } catch (error) {
    if (error instanceof ServiceError || comesFromFullDisk(error)) throw error;
    throw new ServiceError('document_unreadable', `The ${context.format} file could not be read: ${reasonOf(error)}`);
  }
}

async function readEncrypted(source: SourceFile, claimed: Format, run: Run): Promise<Reading> {
  const { unlockedBytes } = await import('./containers/encryption/unlock.js');
  return withTempFile(await unlockedBytes(source.path, run.options.password), async (path) => {
    const type = await detectType({ ...source, path });
    if (type.encrypted) throw new ServiceError('document_encrypted', 'The document is encrypted twice over');
    // Only the name said what was inside, and the caller expects CSV only if it said a workbook.
    const options: ConvertOptions =
      familyOf(claimed) === 'sheets' ? run.options : { ...run.options, tables: 'markdown' };
    return read({ ...source, path, type }, { ...run, options });
  });
}

async function read(source: SourceFile, run: Run): Promise<Reading> {
  const { size } = await stat(source.path);
  if (size === 0) return { blocks: [], format: 'text', reader: 'text', warnings: [], metadata: {} };
  mustFit(size, DOCUMENT_LIMITS.fileBytes, 'bytes in a document');

  const type = source.type ?? (await detectType(source));
  if (!type.format) {
    throw new ServiceError('unsupported_type', `Unsupported file type: no text can be read from ${type.mimeType}`);
  }
  if (type.encrypted) return readEncrypted(source, type.format, run);
  // Cortex's routes ask for CSV, and expect every plain text file back as it is.
  const dialect = run.options.tables === 'csv' ? undefined : type.dialect;
  const context = contextOf({ ...source, type }, dialect ?? type.format, run);
  const unwrap = await unwrapperFor(context.format);
  if (unwrap) return readWrapped(unwrap, context, run);
  const readers = await readersFor(context.format);
  // A text that only looks like a notebook or a feed is still a text.
  return tryReaders(dialect ? [...readers, ...(await readersFor('text'))] : readers, context);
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
  const run: Run = { options, nativeReaders, progress, budget: new NestingBudget(), depth: 0, location: '' };
  return writeDocument(await read(source, run), options);
}
