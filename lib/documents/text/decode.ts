import { createReadStream } from 'node:fs';
import { CharsetSurvey, SURVEY_CHUNK_BYTES } from './charset-survey.js';
import { iconv } from './libraries.js';
import { wideCharsetOf } from './wide-charsets.js';

export interface DecodedText {
  text: string;
  charset: string;
  warnings: string[];
}

const UTF8_MARK = Buffer.from([0xef, 0xbb, 0xbf]);
const UTF8_SEQUENCES = /((?:[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3})+)|[\x80-\xff]/g;

const hasUtf8Mark = (bytes: Buffer): boolean => UTF8_MARK.equals(bytes.subarray(0, UTF8_MARK.length));

/** Resolves a label as browsers do (`latin1` is windows-1252), then as iconv does (`cp437`). */
function charsetNamed(label: string): string | undefined {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    // iconv also knows `base64` and `hex`, which are no character sets.
    return iconv().encodingExists(label) && !/^(base64|hex|binary)$/i.test(label) ? label.toLowerCase() : undefined;
  }
}

function decodeAs(bytes: Buffer, charset: string): string {
  // Node's own decoder is only the fallback: some releases read windows-1252 as Latin-1.
  return iconv().encodingExists(charset) ? iconv().decode(bytes, charset) : new TextDecoder(charset).decode(bytes);
}

function decoded(bytes: Buffer, charset: string, warnings: string[] = []): DecodedText {
  const text = decodeAs(bytes, charset);
  if (text.includes('\ufffd')) warnings.push(`Some bytes are not valid ${charset} and are shown as \ufffd.`);
  return { text, charset, warnings };
}

/** Bytes that break UTF-8 nearly always come from a line pasted in from a Western code page. */
function repairedUtf8(bytes: Buffer): DecodedText {
  const western = decodeAs(Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)), 'windows-1252');
  const text = bytes
    .toString('latin1')
    .replace(UTF8_SEQUENCES, (stray, valid?: string) =>
      valid ? Buffer.from(valid, 'latin1').toString() : western[stray.charCodeAt(0)]!,
    );
  const warning = 'The text is UTF-8 with some invalid bytes, which were read as windows-1252.';
  return { text, charset: 'utf-8', warnings: [warning] };
}

/** Labels are often wrong, so one is believed only where the bytes do not contradict it. */
function asDeclared(bytes: Buffer, label: string, survey: CharsetSurvey): DecodedText | undefined {
  const charset = charsetNamed(label.trim());
  if (!charset || charset === 'utf-8' || (survey.isValidUtf8 && !survey.isAscii)) return undefined;
  if (/^utf-?(16|32)/.test(charset) && (survey.isAscii || bytes.includes('\n'))) return undefined;
  const result = decoded(bytes, charset);
  const invalid = result.text.split('\ufffd').length - 1;
  return invalid <= result.text.length / 1000 ? result : undefined;
}

/** Decodes by byte-order mark, else as UTF-8 if all of it is, else as declared, else by the best guess. */
export function decodeText(input: Uint8Array, declaredCharset?: string): DecodedText {
  const whole = Buffer.from(input.buffer, input.byteOffset, input.byteLength);
  const wideCharset = wideCharsetOf(whole);
  if (wideCharset) return decoded(whole, wideCharset);

  const isMarked = hasUtf8Mark(whole);
  const bytes = whole.subarray(isMarked ? UTF8_MARK.length : 0);
  const survey = new CharsetSurvey();
  for (let start = 0; start < bytes.length; start += SURVEY_CHUNK_BYTES) {
    survey.add(bytes.subarray(start, start + SURVEY_CHUNK_BYTES));
  }
  survey.end();
  const declared = declaredCharset && !isMarked ? asDeclared(bytes, declaredCharset, survey) : undefined;
  if (declared) return declared;

  const { charset, rival } = isMarked ? { charset: 'utf-8', rival: undefined } : survey.verdict();
  if (charset === 'utf-8') {
    return survey.isValidUtf8 ? { text: bytes.toString(), charset, warnings: [] } : repairedUtf8(bytes);
  }
  const doubt = `The text does not name its encoding. It was read as ${charset} but may be ${rival}; save it as UTF-8 to be sure.`;
  return decoded(bytes, charset, rival ? [doubt] : []);
}

/** The charset to serve a file with, or undefined when it is not text. */
export async function sniffCharset(path: string): Promise<string | undefined> {
  const survey = new CharsetSurvey();
  let isMarked: boolean | undefined;
  for await (const chunk of createReadStream(path, { highWaterMark: SURVEY_CHUNK_BYTES }) as AsyncIterable<Buffer>) {
    if (isMarked === undefined) {
      const wideCharset = wideCharsetOf(chunk);
      if (wideCharset) return wideCharset;
      isMarked = hasUtf8Mark(chunk);
    }
    survey.add(chunk);
    if (survey.isBinary) return undefined;
  }
  survey.end();
  if (survey.isBinary) return undefined;
  return isMarked ? 'utf-8' : survey.verdict().charset;
}
