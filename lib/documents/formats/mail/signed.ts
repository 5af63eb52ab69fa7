import { readFile } from 'node:fs/promises';
import { ServiceError } from '../../../errors.js';
import { envelopeKind } from '../../detection/signatures.js';
import type { Unwrap } from '../../registry.js';

/** A value in BER (X.690): its bytes, or the values inside it. */
interface Value {
  bytes?: Buffer;
  children: Value[];
  end: number;
}

const CONSTRUCTED = 0x20;
const INDEFINITE = 0x80;
/** Certificates nest about ten deep. */
const MAX_DEPTH = 64;

function readValue(data: Buffer, at: number, depth = 0): Value {
  const [tag, first] = [data[at], data[at + 1]];
  if (tag === undefined || first === undefined || depth > MAX_DEPTH) throw new Error('its signed content is damaged');
  const lengthBytes = first > INDEFINITE ? first - INDEFINITE : 0;
  let position = at + 2 + lengthBytes;
  const end = first === INDEFINITE ? Infinity : position + (lengthBytes ? data.readUIntBE(at + 2, lengthBytes) : first);
  if (!(tag & CONSTRUCTED)) {
    if (end > data.length) throw new Error('its signed content is cut short');
    return { bytes: data.subarray(position, end), children: [], end };
  }
  const children: Value[] = [];
  // A value of no stated length ends with two zeros.
  while (end === Infinity ? data[position] !== 0 : position < end) {
    children.push(readValue(data, position, depth + 1));
    position = children.at(-1)!.end;
  }
  return { children, end: end === Infinity ? position + 2 : end };
}

const piecesOf = ({ bytes, children }: Value): Buffer[] => (bytes ? [bytes] : children.flatMap(piecesOf));

/** What a PKCS #7 signature wraps (RFC 5652), or undefined if it only stands beside it. The signature is not checked. */
export function signedContent(envelope: Buffer): Buffer | undefined {
  const signedData = readValue(envelope, 0).children[1]?.children[0];
  const content = signedData?.children[2]?.children[1];
  return content && Buffer.concat(piecesOf(content));
}

export const isMimeEntity = (bytes: Buffer): boolean =>
  /^(?:content-[a-z-]+|mime-version):/i.test(bytes.toString('latin1', 0, 40));

/** A signed file on its own, such as `contract.pdf.p7m`. */
export const unwrap: Unwrap = async ({ path, filename = '' }) => {
  const envelope = await readFile(path);
  if (envelopeKind(envelope) !== 'signed') {
    throw new ServiceError(
      'document_encrypted',
      "The file is encrypted with S/MIME, and only its recipient's key opens it",
    );
  }
  const content = signedContent(envelope);
  if (!content)
    throw new ServiceError('unsupported_type', 'Unsupported file type: a signature without the file that it signs');
  const name = filename.replace(/\.p7m$/i, '') + (isMimeEntity(content) ? '.eml' : '');
  return { name, size: content.length, open: () => content };
};
