import { isUtf8 } from 'node:buffer';
import { iconv } from './libraries.js';

// UTF-32LE comes before UTF-16LE, whose mark is the start of its own.
const BYTE_ORDER_MARKS: [string, Buffer][] = [
  ['utf-32le', Buffer.from([0xff, 0xfe, 0, 0])],
  ['utf-32be', Buffer.from([0, 0, 0xfe, 0xff])],
  ['utf-16le', Buffer.from([0xff, 0xfe])],
  ['utf-16be', Buffer.from([0xfe, 0xff])],
];
const PROBE_BYTES = 4096;
const NOT_WRITING = /[^\P{Cc}\t\n\f\r]|[\p{Co}\p{Cn}\p{Cs}\ufffd]/gu;
const SMALL_ALPHABETS = /[\t\n\r -~\u0370-\u06ff\u00c0-\u017f\u0904-\u0e7f\u3000-\u30ff]/g;

const countOf = (pattern: RegExp, text: string): number => text.match(pattern)?.length ?? 0;

/** Control bytes that text does not hold: all but bell to carriage return, escape and the separators. */
export function countBinaryBytes(bytes: Buffer): number {
  let count = 0;
  for (let index = 0; index < bytes.length; index++) {
    const byte = bytes[index]!;
    if (byte < 0x1a && (byte < 7 || byte > 0x0f)) count++;
  }
  return count;
}

/** UTF-16 or UTF-32, known by its byte-order mark or by reading as text where single bytes do not. */
export function wideCharsetOf(start: Buffer): string | undefined {
  const marked = BYTE_ORDER_MARKS.find(([, mark]) => mark.equals(start.subarray(0, mark.length)));
  const probe = start.subarray(0, PROBE_BYTES);
  if (marked) return marked[0];
  const binaryBytes = countBinaryBytes(probe);
  if (binaryBytes === 0 || (binaryBytes < probe.length / 50 && isUtf8(probe))) return undefined;
  const readings = BYTE_ORDER_MARKS.filter(([, mark]) => probe.length % mark.length === 0).map(([charset]) => {
    const text = iconv().decode(probe, charset);
    // The probe may end inside a surrogate pair.
    const isWriting = countOf(NOT_WRITING, text) <= text.length / 500;
    return { charset, share: isWriting ? countOf(SMALL_ALPHABETS, text) / text.length : 0 };
  });
  // Almost any pair of bytes is an ideograph, but Chinese text also has punctuation and line ends.
  return readings.filter(({ share }) => share >= 0.03).sort((a, b) => b.share - a.share)[0]?.charset;
}
