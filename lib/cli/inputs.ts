import { createReadStream } from 'node:fs';
import { realpath, stat } from 'node:fs/promises';
import { addAbortSignal, type Readable } from 'node:stream';
import { unlessAborted } from '../async/deadline.js';
import { displayUrl, filenameInUrl, parseSourceUrl } from '../http/source-url.js';
import type { Context } from '../operations/context.js';
import { displayName } from '../files/file-names.js';
import { identify, type LocalFile } from '../files/local-file.js';
import { openUri } from '../files/open-uri.js';
import type { Scratch } from '../temp-disk.js';
import { systemReason } from './terminal.js';

/** One argument that names something to read. */
export interface Input {
  kind: 'stdin' | 'url' | 'path';
  given: string;
  /** Safe to show: a URL has lost its credentials and its query. */
  label: string;
  filename: string;
}

/** Names that mean another file in each process, and so cannot be handed to a worker or to ffmpeg. */
const OWN_DESCRIPTOR = /^\/(dev\/(stdin$|fd\/)|proc\/self\/)/;

export function parseInput(given: string, stdinName = 'stdin'): Input {
  if (given === '-') return { kind: 'stdin', given, label: stdinName, filename: displayName(stdinName) };
  if (!/^[a-z][a-z\d+.-]+:\/\//i.test(given))
    return { kind: 'path', given, label: given, filename: displayName(given) };
  const url = URL.canParse(given) ? new URL(given) : undefined;
  const filename = url ? displayName(filenameInUrl(url) || url.hostname) : '';
  return { kind: 'url', given, label: displayUrl(given), filename };
}

/** As with curl, the host that the user typed may be a private one. A redirect to another is still refused. */
function download(ctx: Context, scratch: Scratch, uri: string): Promise<LocalFile> {
  const { hostname, port, protocol } = parseSourceUrl(uri);
  const fetchAllowHosts = [...ctx.config.fetchAllowHosts, `${hostname}:${port || (protocol === 'https:' ? 443 : 80)}`];
  return openUri({ ...ctx, config: { ...ctx.config, fetchAllowHosts } }, scratch, uri);
}

async function bringToDisk(
  input: Input,
  scratch: Scratch,
  signal: AbortSignal,
): Promise<{ path: string; size: number }> {
  // A read from a silent pipe cannot be interrupted, so it is not waited for.
  const save = (stream: Readable): ReturnType<Scratch['save']> =>
    unlessAborted(scratch.save(addAbortSignal(signal, stream)), signal);
  if (input.kind === 'stdin') return save(process.stdin);
  const stats = await stat(input.given);
  if (stats.isDirectory()) throw new Error('it is a folder; name the files in it, as in folder/*');
  if (!stats.isFile() || OWN_DESCRIPTOR.test(input.given)) return save(createReadStream(input.given));
  return { path: await realpath(input.given), size: stats.size };
}

/** A file on disk is read where it lies; anything else is copied to scratch space for the length of `work`. */
export function withInput<T>(ctx: Context, input: Input, work: (file: LocalFile) => Promise<T>): Promise<T> {
  return ctx.tempDisk.use(async (scratch) => {
    if (input.kind === 'url') return work(await download(ctx, scratch, input.given));
    const file = await bringToDisk(input, scratch, ctx.signal)
      .then((onDisk) => identify({ ...onDisk, filename: input.filename, isWhole: true, scratch }))
      .catch((error: unknown) => {
        throw new Error(`Cannot be read: ${systemReason(error)}`);
      });
    return work(file);
  });
}
