import { CharsetSurvey, SURVEY_CHUNK_BYTES } from './charset-survey.js';
import { charsetNamed, decoderFor, repairingDecoder, type Decoder } from './decoders.js';
import { guessCodePage } from './guess-code-page.js';
import { TextBuilder } from './text-builder.js';
import { wideCharsetOf } from './wide-charsets.js';

export interface DecodedText {
  text: string;
  charset: string;
  warnings: string[];
}

/** Bytes that can be read more than once, from a position on. */
export type ChunkSource = (start: number) => Iterable<Buffer>;

export interface DecodeOptions {
  declared?: string;
  /** Lets the text overrule a declared code page under which it is valid but reads as nonsense. */
  doubtsLabel?: boolean;
  /** Makes every line end `\n`. */
  unixLines?: boolean;
}

const UTF8_MARK = Buffer.from([0xef, 0xbb, 0xbf]);
/** More invalid characters than this share show that the declared encoding is not the real one. */
const MAX_INVALID_SHARE = 0.001;

export const hasUtf8Mark = (bytes: Buffer): boolean => UTF8_MARK.equals(bytes.subarray(0, UTF8_MARK.length));

/** Works a chunk at a time, so that a large file is never in memory as bytes or in more than one form. */
function decodeWith(
  decoder: Decoder,
  chunks: Iterable<Buffer>,
  unixLines?: boolean,
): { text: string; invalid: number } {
  const text = new TextBuilder();
  let [invalid, endsInReturn] = [0, false];
  const add = (piece = ''): void => {
    for (let at = piece.indexOf('\ufffd'); at >= 0; at = piece.indexOf('\ufffd', at + 1)) invalid++;
    if (!unixLines || !piece) return text.add(piece);
    text.add(piece.slice(endsInReturn && piece[0] === '\n' ? 1 : 0).replace(/\r\n?/g, '\n'));
    endsInReturn = piece.endsWith('\r');
  };
  for (const chunk of chunks) add(decoder.write(chunk));
  add(decoder.end());
  return { text: text.finish(), invalid };
}

/** Labels are often wrong, so one is believed only where the bytes do not contradict it. */
export function believedCharset(label: string | undefined, survey: CharsetSurvey, head: Buffer): string | undefined {
  const charset = label && charsetNamed(label.trim());
  if (!charset || charset === 'utf-8' || (survey.isValidUtf8 && !survey.isAscii)) return undefined;
  if (/^utf-?(16|32)/.test(charset) && (survey.isAscii || head.includes('\n'))) return undefined;
  // Mail programs that know no better call everything ASCII or Latin-1, even the escapes of ISO-2022-JP.
  return charset === 'windows-1252' && survey.isAscii ? undefined : charset;
}

export function readsAs(bytes: Buffer, charset: string): boolean {
  const { text, invalid } = decodeWith(decoderFor(charset), [bytes]);
  return invalid <= Math.max(text.length * MAX_INVALID_SHARE, 1);
}

/** Decodes by byte-order mark, else as UTF-8 if all of it is, else as declared, else by the best guess. */
export function decodeChunks(source: ChunkSource, { declared, doubtsLabel, unixLines }: DecodeOptions): DecodedText {
  const [head = Buffer.alloc(0)] = source(0);
  const start = hasUtf8Mark(head) ? UTF8_MARK.length : 0;
  const decodedAs = (charset: string, ...warnings: string[]): DecodedText & { invalid: number } => {
    const { text, invalid } = decodeWith(decoderFor(charset), source(start), unixLines);
    const isDamaged = invalid > 0 && charset !== 'utf-8';
    if (isDamaged) warnings.push(`Some bytes are not valid ${charset} and are shown as \ufffd.`);
    return { text, charset, warnings, invalid };
  };
  const result = ({ text, charset, warnings }: DecodedText): DecodedText => ({ text, charset, warnings });
  const wideCharset = wideCharsetOf(head);
  if (wideCharset) return result(decodedAs(wideCharset));

  const survey = new CharsetSurvey();
  for (const chunk of source(start)) survey.add(chunk);
  survey.end();
  const believed = start === 0 ? believedCharset(declared, survey, head) : undefined;
  if (believed && doubtsLabel && !survey.isAscii) {
    const { charset } = survey.isMostlyUtf8
      ? { charset: believed }
      : guessCodePage(survey.sample, { favoured: believed });
    if (charset !== believed)
      return result(decodedAs(charset, `Text that is labelled ${believed} was read as ${charset}.`));
  }
  const labelled = believed && decodedAs(believed);
  if (labelled && labelled.invalid <= labelled.text.length * MAX_INVALID_SHARE) return result(labelled);

  const known = start > 0 ? 'utf-8' : survey.knownCharset;
  if (known === 'utf-8' && !survey.isValidUtf8) {
    const { text } = decodeWith(repairingDecoder(), source(start), unixLines);
    return {
      text,
      charset: known,
      warnings: ['The text is UTF-8 with some invalid bytes, which were read as windows-1252.'],
    };
  }
  const { charset, rival } = known ? { charset: known, rival: undefined } : guessCodePage(survey.sample);
  const doubt = `The text does not name its encoding. It was read as ${charset} but may be ${rival}; save it as UTF-8 to be sure.`;
  return result(rival ? decodedAs(charset, doubt) : decodedAs(charset));
}

export function decodeText(input: Uint8Array, declared?: string, options: DecodeOptions = {}): DecodedText {
  const bytes = Buffer.from(input.buffer, input.byteOffset, input.byteLength);
  function* chunks(from: number): Generator<Buffer> {
    for (let start = from; start < bytes.length; start += SURVEY_CHUNK_BYTES) {
      yield bytes.subarray(start, start + SURVEY_CHUNK_BYTES);
    }
  }
  return decodeChunks(chunks, { ...options, declared });
}
