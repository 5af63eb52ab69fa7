import { once } from 'node:events';
import type { Readable } from 'node:stream';
import busboy, { type Busboy } from 'busboy';
import { tooLarge, type Bytes } from '../async/byte-streams.js';
import { ignore } from '../async/deadline.js';
import { messageOf, ServiceError } from '../errors.js';
import { REQUEST_LIMITS } from '../limits.js';

export interface FilePart {
  bytes: Bytes;
  filename: string;
  contentType?: string;
}

export interface FormHandlers {
  onField(name: string, value: string): void;
  /** Called for one file at a time, in order. Without it, files are skipped. */
  onFile?(part: FilePart): Promise<void>;
}

function malformed(cause: unknown): ServiceError {
  if (cause instanceof ServiceError) return cause;
  return new ServiceError('invalid_body', `The multipart body is cut short or malformed: ${messageOf(cause)}`, {
    cause,
  });
}

function missingFilename(): ServiceError {
  return new ServiceError('invalid_file', 'Invalid file: missing filename');
}

function createParser(contentType: string): Busboy {
  const { fields, fieldBytes } = REQUEST_LIMITS;
  try {
    const limits = { fields, fieldSize: fieldBytes + 1 };
    return busboy({ headers: { 'content-type': contentType }, defParamCharset: 'utf8', limits, fileHwm: 2 ** 20 });
  } catch (error) {
    throw malformed(error);
  }
}

/** Browsers write a quote in a name as `%22`. A name of nothing but blanks and control characters is no name. */
function nameOf(filename: string | undefined): string {
  if (!filename?.replace(/[\p{Cc}\s]/gu, '')) throw missingFilename();
  return filename.replaceAll('%22', '"');
}

async function* bytesOf(stream: Readable): Bytes {
  try {
    yield* stream;
  } catch (error) {
    throw malformed(error);
  }
}

/** Streams a form through the handlers. Returns, or throws, only once every `onFile` call has settled. */
export async function readMultipart(body: Bytes, contentType: string, handlers: FormHandlers): Promise<void> {
  const parser = createParser(contentType);
  const failed = new AbortController();
  const fail = (error: unknown): void => {
    failed.abort(error);
    parser.destroy(error as Error);
  };
  // Busboy must not be destroyed from inside its own events.
  const failSoon = (error: unknown): void => {
    failed.abort(error);
    queueMicrotask(() => fail(error));
  };
  let files = Promise.resolve();

  parser.on('error', (error) => failSoon(malformed(error)));
  parser.on('fieldsLimit', () =>
    failSoon(new ServiceError('limit_exceeded', `The form has more than ${REQUEST_LIMITS.fields} fields`)),
  );
  parser.on('field', (name, value, { valueTruncated, mimeType }) => {
    // Busboy reports a file part with a blank name as a field.
    if (/^files?$/.test(name) || !/^(text\/plain|application\/json)$/.test(mimeType)) failSoon(missingFilename());
    else if (valueTruncated) failSoon(tooLarge('A form field', REQUEST_LIMITS.fieldBytes));
    else handlers.onField(name, value);
  });
  parser.on('file', (_field, stream, { filename, mimeType }) => {
    stream.on('error', ignore);
    if (!handlers.onFile) return void stream.resume();
    const take = async (): Promise<void> => {
      if (failed.signal.aborted) return;
      await handlers.onFile?.({ bytes: bytesOf(stream), filename: nameOf(filename), contentType: mimeType });
    };
    files = files.then(take).catch(fail);
  });

  const { signal } = failed;
  try {
    for await (const chunk of body) {
      signal.throwIfAborted();
      const buffer = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
      if (!parser.write(buffer)) await once(parser, 'drain', { signal });
    }
    await once(parser.end(), 'close', { signal });
  } catch (error) {
    fail(malformed(error));
  }
  await files;
  signal.throwIfAborted();
}
