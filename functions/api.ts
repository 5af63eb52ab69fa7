// What the package exports. The types are spelled out here, so that none of the service's insides becomes a promise.
import { constants } from 'node:fs';
import { access, realpath, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename } from 'node:path';
import { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { isArrayBuffer, isUint8Array } from 'node:util/types';
import { createDocumentConverter } from '../lib/documents/converter.js';
import { ServiceError } from '../lib/errors.js';
import { TempDisk } from '../lib/temp-disk.js';

export { chunkText } from '../lib/documents/chunk-text.js';
export { ServiceError } from '../lib/errors.js';

export interface ConvertOptions {
  /** A hint of the type, which matters for text formats such as CSV. A path's own name unless given. */
  filename?: string;
  /** Opens a protected PDF. */
  password?: string;
  /** For OCR: Tesseract codes such as `eng+deu`. */
  language?: string;
  /** `auto`, the default, reads only pages that have no usable text. */
  ocr?: 'auto' | 'off' | 'force';
  /** Puts `<!-- page N -->` before each page. */
  pageMarkers?: boolean;
  /** Aborting ends the work and rejects with the signal's reason. */
  signal?: AbortSignal;
  onProgress?: (done: number, total: number) => void;
}

export interface Conversion {
  /** Markdown. */
  text: string;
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

/** Reads a document or an image, given as a path, a `file:` URL or bytes, in a child process. */
export async function convertToMarkdown(
  source: string | URL | Uint8Array | ArrayBuffer,
  options: ConvertOptions = {},
): Promise<Conversion> {
  const { password, language, ocr = 'auto', pageMarkers, signal, onProgress } = options;
  if (!['auto', 'off', 'force'].includes(ocr))
    throw new ServiceError('invalid_parameter', "ocr must be 'auto', 'off' or 'force'");
  const convert = async (path: string, filename?: string): Promise<Conversion> => {
    const { text, reader, warnings } = await converter.convert(
      { path, filename: options.filename ?? filename },
      { password, language, ocr, pageMarkers },
      { signal, onProgress },
    );
    return { text, reader, warnings };
  };

  const given = source instanceof URL && source.protocol === 'file:' ? fileURLToPath(source) : source;
  if (typeof given === 'string') return convert(await readablePath(given), basename(given));
  if (!isUint8Array(given) && !isArrayBuffer(given))
    throw new ServiceError('invalid_parameter', 'The source must be a path, a file: URL or bytes');
  const bytes = Readable.from([isArrayBuffer(given) ? new Uint8Array(given) : given]);
  return new TempDisk(Infinity, tmpdir()).use(async (scratch) => convert((await scratch.save(bytes)).path));
}

/** Starts the HTTP service in this process. */
export async function startServer({ env, log }: ServerOptions = {}): Promise<Server> {
  const standalone = await import('./server.js');
  const server = await standalone.startServer({ env, logSink: log && ((_level, line) => log(line)) });
  return { url: server.url, close: () => server.close() };
}
