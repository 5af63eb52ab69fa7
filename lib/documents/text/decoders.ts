import { isUtf8 } from 'node:buffer';
import { StringDecoder } from 'node:string_decoder';
import { safeEnd } from './charset-survey.js';
import { iconv } from './libraries.js';

/** Decodes bytes that arrive in chunks, which may end in the middle of a character. */
export interface Decoder {
  write(chunk: Buffer): string;
  end(): string | undefined;
}

const UTF8_SEQUENCES = /((?:[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3})+)|[\x80-\xff]/g;

/** Resolves a label as browsers do (`latin1` is windows-1252), then as iconv does (`cp437`). */
export function charsetNamed(label: string): string | undefined {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    // iconv also knows `base64` and `hex`, which are no character sets.
    return iconv().encodingExists(label) && !/^(base64|hex|binary)$/i.test(label) ? label.toLowerCase() : undefined;
  }
}

export function decoderFor(charset: string): Decoder {
  if (charset === 'utf-8') return new StringDecoder();
  if (iconv().encodingExists(charset)) return iconv().getDecoder(charset);
  // Node's own decoder is only the fallback: some releases read windows-1252 as Latin-1.
  const decoder = new TextDecoder(charset);
  return { write: (chunk) => decoder.decode(chunk, { stream: true }), end: () => decoder.decode() };
}

/** For UTF-8 with invalid bytes, which nearly always come from a line pasted in from a Western code page. */
export function repairingDecoder(): Decoder {
  const western = decoderFor('windows-1252').write(Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)));
  const repaired = (bytes: Buffer): string =>
    isUtf8(bytes)
      ? bytes.toString()
      : bytes
          .toString('latin1')
          .replace(UTF8_SEQUENCES, (stray, valid?: string) =>
            valid ? Buffer.from(valid, 'latin1').toString() : western[stray.charCodeAt(0)]!,
          );
  let rest: Buffer = Buffer.alloc(0);
  return {
    write(chunk) {
      const bytes = Buffer.concat([rest, chunk]);
      const end = safeEnd(bytes);
      rest = bytes.subarray(end);
      return repaired(bytes.subarray(0, end));
    },
    end: () => repaired(rest),
  };
}
