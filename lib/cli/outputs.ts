import { fstatSync, mkdirSync, statSync, type BigIntStats } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { picturesIn, type PictureTarget } from '../clients/picture-target.js';
import { withoutExtension } from '../storage/blob-names.js';
import { UsageError } from './exit-codes.js';
import type { Input } from './inputs.js';
import { systemReason } from './terminal.js';

/** Leaves room for a suffix in the 255 bytes that file systems allow. */
const STEM_BYTES = 230;

/** A name that came from anywhere, made fit to start a file's name. */
export function safeStem(name: string): string {
  const forbidden = process.platform === 'win32' ? /[<>:"|?*]/g : /\0/g;
  const { read } = new TextEncoder().encodeInto(name, new Uint8Array(STEM_BYTES));
  return name.slice(0, read).replace(forbidden, '_') || 'output';
}

export function makeFolder(path: string): string | undefined {
  try {
    return mkdirSync(path, { recursive: true });
  } catch (error) {
    throw new UsageError(`Cannot make the folder ${path}: ${systemReason(error)}`);
  }
}

function statsOf(file: string | number): BigIntStats | undefined {
  try {
    return typeof file === 'number' ? fstatSync(file, { bigint: true }) : statSync(file, { bigint: true });
  } catch {
    return undefined;
  }
}

/** The same under every name of one file: through a link, or in another case on a disk that ignores it. */
function identitiesOf(file: string | number): string[] {
  const stats = statsOf(file);
  if (stats && !stats.isFile()) return [];
  const spelling = typeof file === 'string' ? [resolve(file).normalize().toLowerCase()] : [];
  return stats?.ino ? [...spelling, `${stats.dev}:${stats.ino}`] : spelling;
}

function* namesFor(filename: string, isStemShared: boolean): Generator<string, never> {
  if (!isStemShared) yield safeStem(withoutExtension(filename));
  yield safeStem(filename);
  for (let count = 2; ; count++) yield `${safeStem(filename)}-${count}`;
}

/** `a.pdf` gives `a.md`; beside `a.docx` it gives `a.pdf.md`; beside another `a.pdf`, `a.pdf-2.md`. */
function pathsIn(folder: string, inputs: Input[], taken: Set<string>, extension: string): string[] {
  const stemOf = ({ filename }: Input): string => withoutExtension(filename).normalize().toLowerCase();
  const counts = new Map<string, number>();
  for (const input of inputs) counts.set(stemOf(input), (counts.get(stemOf(input)) ?? 0) + 1);
  return inputs.map((input) => {
    const names = namesFor(input.filename, counts.get(stemOf(input))! > 1);
    for (;;) {
      const path = join(folder, `${names.next().value}${extension}`);
      const identities = identitiesOf(path);
      if (identities.some((identity) => taken.has(identity))) continue;
      for (const identity of identities) taken.add(identity);
      return path;
    }
  });
}

/** The file that each input's text goes to. None is an input, and no two are the same. Makes the folder. */
export function prepareOutputs(inputs: Input[], output: string, extension: string): string[] {
  const taken = new Set(
    inputs.flatMap(({ kind, given }) => (kind === 'url' ? [] : identitiesOf(kind === 'stdin' ? 0 : given))),
  );
  const existing = statsOf(output);
  const isFolder = existing?.isDirectory() ?? (output.endsWith('/') || output.endsWith(sep));
  if (isFolder || (inputs.length > 1 && !existing && !/\.(md|markdown|txt|jsonl?)$/i.test(output))) {
    makeFolder(output);
    return pathsIn(output, inputs, taken, extension);
  }
  if (inputs.length > 1)
    throw new UsageError(`Several inputs need a folder after -o. To join them in one file, use > ${output}`);
  if (identitiesOf(output).some((identity) => taken.has(identity)))
    throw new UsageError(`${output} is the input, and will not be overwritten`);
  makeFolder(dirname(output));
  return [output];
}

/** Pictures of `out/a.md` go to `out/a-pictures`. They are named by their content, so inputs may share a folder. */
export function picturesBeside(output: string): PictureTarget {
  const name = `${safeStem(withoutExtension(basename(output)))}-pictures`;
  return picturesIn(join(dirname(output), name), name);
}
