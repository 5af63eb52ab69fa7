import { constants } from 'node:fs';
import { access, realpath, stat } from 'node:fs/promises';
import { homedir } from 'node:os';
import { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { messageOf, ServiceError } from '../../errors.js';
import { displayName } from '../../files/file-names.js';
import { identify, type LocalFile } from '../../files/local-file.js';
import { openUri } from '../../files/open-uri.js';
import type { Context } from '../../operations/context.js';
import type { Scratch } from '../../temp-disk.js';
import { isDataUri, parseDataUri } from './data-uri.js';

export type SourceOpener = (ctx: Context, scratch: Scratch, uri: string) => Promise<LocalFile>;

/** One letter before a colon is a Windows drive. */
const isUrl = (uri: string): boolean => /^(?!file:)[a-z][a-z\d+.-]+:\/\//i.test(uri) || isDataUri(uri);

/** For callers over HTTP, who must never reach this machine's own files. */
export const openUrl: SourceOpener = async (ctx, scratch, uri) => {
  if (!isUrl(uri))
    throw new ServiceError(
      'invalid_url',
      'Over HTTP, uri must be an http, https or data URI; local files are not read',
    );
  if (!isDataUri(uri)) return openUri(ctx, scratch, uri);
  const { bytes, filename, contentType } = parseDataUri(uri);
  const saved = await scratch.save(Readable.from([bytes]));
  return identify({ ...saved, filename: displayName(filename), contentType, isWhole: true, scratch });
};

async function openPath(scratch: Scratch, uri: string): Promise<LocalFile> {
  // No shell stands between a model and this tool to expand the tilde.
  const given = /^file:/i.test(uri) ? fileURLToPath(uri) : uri.replace(/^~(?=[/\\])/, homedir);
  const stats = await stat(given);
  // A device or a pipe may never end, and standard input is the connection itself.
  if (!stats.isFile()) throw new Error('it is not a regular file');
  await access(given, constants.R_OK);
  const path = await realpath(given);
  return identify({ path, size: stats.size, filename: displayName(given), isWhole: true, scratch });
}

/** For a client that started this process, and so may read whatever its user may. */
export const openUrlOrPath: SourceOpener = (ctx, scratch, uri) =>
  isUrl(uri)
    ? openUrl(ctx, scratch, uri)
    : openPath(scratch, uri).catch((cause: unknown) => {
        throw new ServiceError('not_found', `No file can be read at ${uri}: ${messageOf(cause)}`, { cause });
      });
