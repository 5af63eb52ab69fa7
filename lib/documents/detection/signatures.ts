// The tests of the table of formats that take more than a pattern. They run on the main thread, so each is bounded.
import { constants, gunzipSync } from 'node:zlib';

const MAIL_HEADER = /^(from|to|cc|subject|date|message-id|received|return-path|mime-version|content-type):/gim;
const TAR_BLOCK_BYTES = 512;
const TAR_CHECKSUM = { start: 148, end: 156 };
/** Enough to hold gzip's header and a tar file's first block, and too little to unpack to more than 2 MB. */
const GZIP_PROBE_BYTES = 2048;
/** The object identifier of PKCS #7, less its last byte, which says what kind of content follows. */
const PKCS7 = Buffer.from('06092a864886f70d0107', 'hex');
/** A package that is kept as a folder is zipped with the folder's name in front. */
const IWORK_INDEX =
  /^((?:[^/]+\.(?:pages|numbers|key)\/)?)(?:index\/document\.iwa|index\.zip|index\.(?:xml|apxl)(?:\.gz)?)$/;

export function isMail(text: string): boolean {
  const header = text.replace(/\r\n?/g, '\n').split('\n\n', 1)[0]!;
  const lines = header.split('\n').slice(header.startsWith('From ') ? 1 : 0, -1);
  if (!lines.every((line) => /^(?:[!-9;-~]+:|[ \t])/.test(line))) return false;
  const names = new Set([...header.matchAll(MAIL_HEADER)].map(([, name]) => name!.toLowerCase()));
  if (names.has('mime-version')) return names.size >= 2;
  return names.size >= 3 && (names.has('from') || names.has('received'));
}

/** Apple Mail puts the length of the message on a line before it. */
export function isAppleMail(text: string, extension: string): boolean {
  const length = /^\d{1,10} *(?:\r\n?|\n)(?=[!-9;-~]+:|From )/.exec(text)?.[0];
  return length !== undefined && (extension === '.emlx' || isMail(text.slice(length.length)));
}

/** Jupyter sorts the keys, so `nbformat` may lie far beyond the start. */
export function isNotebook(text: string, extension: string): boolean {
  if (!text.startsWith('{')) return false;
  return extension === '.ipynb' || (/"(?:cells|worksheets)"\s*:\s*\[/.test(text) && /"cell_type"\s*:/.test(text));
}

export const isGzip = (head: Buffer): boolean => head[0] === 0x1f && head[1] === 0x8b && head[2] === 8;

/** The oldest tar files have no magic number, but every header holds the sum of its own bytes. */
function isTarHeader(bytes: Buffer): boolean {
  if (bytes.length < TAR_BLOCK_BYTES) return false;
  const { start, end } = TAR_CHECKSUM;
  const sum = bytes
    .subarray(0, TAR_BLOCK_BYTES)
    .reduce((all, byte, at) => all + (at >= start && at < end ? 0x20 : byte), 0);
  return sum === Number.parseInt(bytes.toString('latin1', start, end), 8);
}

export function isTar(head: Buffer): boolean {
  if (!isGzip(head)) return isTarHeader(head);
  try {
    return isTarHeader(gunzipSync(head.subarray(0, GZIP_PROBE_BYTES), { finishFlush: constants.Z_SYNC_FLUSH }));
  } catch {
    return false;
  }
}

/** Whether a PKCS #7 envelope is only signed, or encrypted. Undefined for any other bytes. */
export function envelopeKind(head: Buffer): 'signed' | 'encrypted' | undefined {
  const at = head[0] === 0x30 ? head.subarray(0, 6 + PKCS7.length).indexOf(PKCS7) : -1;
  if (at < 0) return undefined;
  return head[at + PKCS7.length] === 2 ? 'signed' : 'encrypted';
}

/** The folder in which a zip holds one document of Pages, Numbers or Keynote and nothing else. Names are in lower case. */
export function iworkFolder(names: string[]): string | undefined {
  for (const name of names) {
    const folder = IWORK_INDEX.exec(name)?.[1];
    if (folder === undefined) continue;
    // Any archive may hold an `index.xml` or an `index.zip`.
    const proof = ['metadata/documentidentifier', 'buildversionhistory.plist'].map((file) => folder + file);
    const isProven = name.endsWith('.iwa') || proof.some((file) => names.includes(file));
    const isAlone = names.every((other) => other.startsWith(folder) || other.startsWith('__macosx/'));
    return isProven && isAlone ? folder : undefined;
  }
  return undefined;
}
