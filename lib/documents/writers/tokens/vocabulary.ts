export const NO_TOKEN = -1;

const SPACE = 0x20;
const LINE_END = 0x0a;
const NOT_A_DIGIT = -1;
const BASE64_DIGITS = new Int8Array(256).fill(NOT_A_DIGIT);
Buffer.from('ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/').forEach((code, value) => {
  BASE64_DIGITS[code] = value;
});

/** FNV-1a. */
function hashOf(bytes: Uint8Array, from: number, to: number): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = from; at < to; at++) hash = Math.imul(hash ^ bytes[at]!, 0x01000193);
  return hash ^ (hash >>> 16);
}

/** A tokenizer's tokens, end to end in one buffer, and a hash table that finds the rank of each by its bytes. */
export class Vocabulary {
  private readonly bytes: Uint8Array;
  /** Where each token starts, and last where the last one ends. */
  private readonly starts = [0];
  private readonly ranks: Int32Array;

  /** From a `.tiktoken` file: a line for each token, in the order of their ranks, with its bytes in base64 and its rank. */
  constructor(file: Uint8Array) {
    this.bytes = new Uint8Array(file.length);
    for (let at = 0; at < file.length; at++) {
      at = this.addToken(file, at);
      while (at < file.length && file[at] !== LINE_END) at++;
    }
    const count = this.starts.length - 1;
    // At most half full, so that a search soon meets an empty slot.
    this.ranks = new Int32Array(2 ** Math.ceil(Math.log2(2 * count))).fill(NO_TOKEN);
    for (let rank = 0; rank < count; rank++) {
      this.ranks[this.slotOf(this.bytes, this.starts[rank]!, this.starts[rank + 1]!)] = rank;
    }
  }

  /** `NO_TOKEN` if these bytes are none. */
  rankOf(bytes: Uint8Array, from: number, to: number): number {
    return this.ranks[this.slotOf(bytes, from, to)]!;
  }

  /** Decodes the base64 that starts here, and gives its end. A call of `Buffer` for each would take several times as long. */
  private addToken(file: Uint8Array, at: number): number {
    let end = this.starts.at(-1)!;
    for (let bits = 0, bitCount = 0; at < file.length && file[at] !== SPACE; at++) {
      const digit = BASE64_DIGITS[file[at]!]!;
      if (digit === NOT_A_DIGIT) continue;
      bits = (bits << 6) | digit;
      bitCount += 6;
      if (bitCount >= 8) this.bytes[end++] = bits >> (bitCount -= 8);
    }
    this.starts.push(end);
    return at;
  }

  /** The slot that holds these bytes' rank, or the empty one where it would go. */
  private slotOf(bytes: Uint8Array, from: number, to: number): number {
    const mask = this.ranks.length - 1;
    for (let slot = hashOf(bytes, from, to) & mask; ; slot = (slot + 1) & mask) {
      const rank = this.ranks[slot]!;
      if (rank === NO_TOKEN || this.spells(rank, bytes, from, to)) return slot;
    }
  }

  private spells(rank: number, bytes: Uint8Array, from: number, to: number): boolean {
    const shift = this.starts[rank]! - from;
    if (this.starts[rank + 1] !== to + shift) return false;
    for (let at = from; at < to; at++) if (this.bytes[at + shift] !== bytes[at]) return false;
    return true;
  }
}
