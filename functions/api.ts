// What the package exports. The types are spelled out here, so that none of the service's insides becomes a promise.
import { constants } from 'node:fs';
import { access, realpath, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename } from 'node:path';
import { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { isArrayBuffer, isUint8Array } from 'node:util/types';
import { picturesIn } from '../lib/clients/picture-target.js';
import { createDocumentConverter } from '../lib/documents/converter.js';
import { CHUNK_TOKENS } from '../lib/documents/options.js';
import type { SourceFile } from '../lib/documents/types.js';
import { hasCode, ServiceError } from '../lib/errors.js';
import { TempDisk, type Scratch } from '../lib/temp-disk.js';

export { chunkText } from '../lib/documents/chunk-text.js';
export { ServiceError } from '../lib/errors.js';

export interface ConvertOptions {
  /** A hint of the type, which matters for text formats such as CSV. A path's own name unless given. */
  filename?: string;
  /** Opens a protected PDF or Office file. */
  password?: string;
  /** For OCR: Tesseract codes such as `eng+deu`. Common languages are recognised without it. */
  language?: string;
  /** `auto`, the default, reads only pages that have no usable text. */
  ocr?: 'auto' | 'off' | 'force';
  /** Puts `<!-- page N -->` before each page. */
  pageMarkers?: boolean;
  /** Which field of the result is filled: `text`, the default, `blocks` or `chunks`. */
  output?: 'text' | 'blocks' | 'chunks';
  /** The most that a chunk may hold, counted as `o200k_base`; 512 unless given. */
  maxTokens?: number;
  /** `main` leaves out menus, banners, running headers and footers. */
  content?: 'all' | 'main';
  /** `text` keeps a link's words without its address. */
  links?: 'keep' | 'text';
  /** `link` writes embedded pictures into `pictureFolder`, and links to them by that path. */
  pictures?: 'mark' | 'link';
  pictureFolder?: string;
  /** Aborting ends the work and rejects with the signal's reason. */
  signal?: AbortSignal;
  onProgress?: (done: number, total: number) => void;
}

/** Where a block or a chunk came from, as far as its format knows. */
export interface Place {
  /** The first and the last, counted from 1. A slide is a page. */
  pages?: [number, number];
  /** In fractions of the page as it is shown, from the top left. */
  boxes?: { page: number; left: number; top: number; right: number; bottom: number }[];
  sheet?: string;
  /** Such as `A2:F40`. */
  range?: string;
  /** In seconds. */
  start?: number;
  end?: number;
  /** The member of an archive, or the attachment. */
  file?: string;
}

export interface Block extends Place {
  type: 'heading' | 'paragraph' | 'list' | 'table' | 'code' | 'formula' | 'quote' | 'picture' | 'note' | 'furniture';
  /** Markdown. */
  text: string;
  /** Of a heading, from 1. */
  level?: number;
}

export interface Chunk extends Place {
  /** Markdown. */
  text: string;
  tokens: number;
  /** The headings above it, outermost first. */
  headings: string[];
}

export interface Conversion {
  /** Markdown. Empty when `output` asked for blocks or chunks. */
  text: string;
  blocks?: Block[];
  chunks?: Chunk[];
  /** What the file says of itself. */
  metadata: { title?: string; author?: string; created?: string; pages?: number; duration?: number };
  /** The reader or readers that produced it. */
  reader: string;
  /** A sentence for each thing that was left out or is in doubt. */
  warnings: string[];
}

export interface ServerOptions {
  /** The settings, named as environment variables; `process.env` unless given. */
  env?: Record<string, string | undefined>;
  /** Takes each log entry as a line of JSON; standard output unless given. */
  log?: (line: string) => void;
}

export interface Server {
  /** Where it listens, such as `http://127.0.0.1:7071`. */
  url: string;
  /** Stops taking requests, and resolves once running ones have finished. */
  close(): Promise<void>;
}

// Workers start on first use and keep no process alive. A program that asks for many files at once means to wait.
const converter = createDocumentConverter({}, { queuedJobs: Infinity });

async function readablePath(path: string): Promise<string> {
  try {
    await access(path, constants.R_OK);
    if ((await stat(path)).isFile()) return await realpath(path);
  } catch (cause) {
    throw new ServiceError('not_found', `No file can be read at ${path}`, { cause });
  }
  throw new ServiceError('invalid_file', `${path} is not a file`);
}

const CHOICES = {
  ocr: ['auto', 'off', 'force'],
  output: ['text', 'blocks', 'chunks'],
  content: ['all', 'main'],
  links: ['keep', 'text'],
  pictures: ['mark', 'link'],
} as const;

/** Callers in plain JavaScript have no compiler to catch a wrong option, which would otherwise be ignored. */
function mustBeValidOptions(options: ConvertOptions): void {
  const invalid = (problem: string): ServiceError => new ServiceError('invalid_parameter', problem);
  for (const [name, values] of Object.entries<readonly unknown[]>(CHOICES)) {
    const value = options[name as keyof typeof CHOICES];
    if (value !== undefined && !values.includes(value)) throw invalid(`${name} must be one of ${values.join(', ')}`);
  }
  const { least, most } = CHUNK_TOKENS;
  const { maxTokens = least, pictures, pictureFolder } = options;
  if (!Number.isInteger(maxTokens) || maxTokens < least || maxTokens > most)
    throw invalid(`maxTokens must be a whole number from ${least} to ${most}`);
  if (pictures === 'link' && !pictureFolder) throw invalid("pictures: 'link' needs a pictureFolder to write them to");
}

async function convertFile(scratch: Scratch, file: SourceFile, options: ConvertOptions): Promise<Conversion> {
  const { password, language, ocr, pageMarkers, output, maxTokens, content, links, pictures, pictureFolder } = options;
  const target = pictureFolder ? picturesIn(pictureFolder, pictureFolder) : {};
  const chosen = { password, language, ocr, pageMarkers, output, maxTokens, content, links, pictures, ...target };
  const control = { signal: options.signal, onProgress: options.onProgress };
  const transcribe = async (error: unknown): Promise<Conversion> => {
    if (!hasCode(error, 'unsupported_type')) throw error;
    // Loaded only now, since most programs never send a recording.
    const { detectType } = await import('../lib/documents/detect-type.js');
    if ((await detectType(file)).kind !== 'media') throw error;
    const { transcribeOffline } = await import('./shared/transcribe-offline.js');
    return transcribeOffline({ converter, scratch }, file.path, chosen, control);
  };
  const result = await converter.convert(file, chosen, control).catch(transcribe);
  const { text, blocks, chunks, metadata, reader, warnings } = result;
  return { text, ...(blocks && { blocks }), ...(chunks && { chunks }), metadata, reader, warnings };
}

/** Reads a document, an image or an English recording, given as a path, a `file:` URL or bytes, in child processes. */
export async function convertToMarkdown(
  source: string | URL | Uint8Array | ArrayBuffer,
  options: ConvertOptions = {},
): Promise<Conversion> {
  mustBeValidOptions(options);
  const given = source instanceof URL && source.protocol === 'file:' ? fileURLToPath(source) : source;
  if (typeof given !== 'string' && !isUint8Array(given) && !isArrayBuffer(given))
    throw new ServiceError('invalid_parameter', 'The source must be a path, a file: URL or bytes');
  return new TempDisk(Infinity, tmpdir()).use(async (scratch) => {
    const file =
      typeof given === 'string'
        ? { path: await readablePath(given), filename: basename(given) }
        : await scratch.save(Readable.from([isArrayBuffer(given) ? new Uint8Array(given) : given]));
    return convertFile(scratch, { ...file, ...(options.filename && { filename: options.filename }) }, options);
  });
}

/** Starts the HTTP service in this process. */
export async function startServer({ env, log }: ServerOptions = {}): Promise<Server> {
  const standalone = await import('./server.js');
  const server = await standalone.startServer({ env, logSink: log && ((_level, line) => log(line)) });
  return { url: server.url, close: () => server.close() };
}
