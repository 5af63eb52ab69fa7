import { isAscii, isUtf8 } from 'node:buffer';
import { countBinaryBytes } from './wide-charsets.js';

export const SURVEY_CHUNK_BYTES = 256 * 1024;
const PROBE_BYTES = 4096;
const SAMPLE_BYTES = 4096;
/** Past this many characters, more counting cannot change the verdict. */
const ENOUGH = 20_000;
const ISO_2022_JP_SHIFT = '\x1b$B';

/** Where to cut so that no character is split: bytes under 0x30 are never part of one, in any encoding. */
export function safeEnd(bytes: Buffer): number {
  const floor = Math.max(0, bytes.length - PROBE_BYTES);
  for (let end = bytes.length; end > floor; end--) if (bytes[end - 1]! < 0x30) return end;
  // The cut below is safe only for UTF-8, so a short text waits whole.
  if (floor === 0) return 0;
  for (let end = bytes.length - 1; end > floor; end--) if ((bytes[end]! & 0xc0) !== 0x80) return end;
  return floor;
}

/** Gathers, in flat memory, what the whole of a byte-oriented file says about its encoding. */
export class CharsetSurvey {
  private rest: Buffer = Buffer.alloc(0);
  private probedBytes = 0;
  private binaryBytes = 0;
  private utf8Characters = 0;
  private strayBytes = 0;
  private hasJapaneseShift = false;
  /** Distinct words and phrases that hold non-ASCII bytes, one character a byte. */
  private readonly words = new Set<string>();
  private sampleBytes = 0;

  add(chunk: Buffer): void {
    const bytes = this.rest.length ? Buffer.concat([this.rest, chunk]) : chunk;
    const end = safeEnd(bytes);
    this.rest = bytes.subarray(end);
    this.inspect(bytes.subarray(0, end));
  }

  end(): void {
    this.inspect(this.rest);
  }

  /** A stray control byte in a log is still text; one in a hundred is not. */
  get isBinary(): boolean {
    return this.binaryBytes > this.probedBytes / 100;
  }

  get isAscii(): boolean {
    return this.utf8Characters === 0 && this.strayBytes === 0;
  }

  get isValidUtf8(): boolean {
    return this.strayBytes === 0;
  }

  /** Legacy text forms UTF-8 sequences only by accident, so a majority of them means damaged UTF-8. */
  get isMostlyUtf8(): boolean {
    return this.utf8Characters >= this.strayBytes * (this.utf8Characters < 20 ? 2 : 1);
  }

  /** Undefined for a legacy code page, which has to be guessed from `sample`. */
  get knownCharset(): string | undefined {
    if (this.isAscii && this.hasJapaneseShift) return 'iso-2022-jp';
    return this.isMostlyUtf8 ? 'utf-8' : undefined;
  }

  get sample(): Buffer {
    return Buffer.from([...this.words].join('\n'), 'latin1');
  }

  private inspect(bytes: Buffer): void {
    const probe = bytes.includes(0) ? bytes : bytes.subarray(0, PROBE_BYTES);
    this.probedBytes += probe.length;
    this.binaryBytes += countBinaryBytes(probe);
    if (isAscii(bytes)) {
      this.hasJapaneseShift ||= bytes.includes(ISO_2022_JP_SHIFT);
      return;
    }
    const isValid = isUtf8(bytes);
    if ((isValid ? this.utf8Characters : this.strayBytes) > ENOUGH) return;
    if (isValid) {
      for (let index = 0; index < bytes.length; index++) if (bytes[index]! >= 0xc0) this.utf8Characters++;
      return;
    }
    const text = bytes.toString();
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code === 0xfffd) this.strayBytes++;
      else if (code > 0x7f) this.utf8Characters++;
    }
    if (this.sampleBytes < SAMPLE_BYTES) this.collectWords(bytes);
  }

  private collectWords(bytes: Buffer): void {
    let previousEnd = -1;
    for (const { 0: word, index } of bytes.toString('latin1').matchAll(/(?:[0-\xff]| (?=[\x80-\xff])){1,200}/g)) {
      if (!/[\x80-\xff]/.test(word)) continue;
      // The rest of a long phrase may begin in the middle of a double-byte character.
      const isRest = index === previousEnd;
      previousEnd = index + word.length;
      if (isRest || this.words.has(word)) continue;
      this.words.add(word);
      this.sampleBytes += word.length;
      if (this.sampleBytes >= SAMPLE_BYTES) return;
    }
  }
}
