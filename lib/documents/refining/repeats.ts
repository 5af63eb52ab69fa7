import { UNSPACED_SCRIPT } from './prose-parser.js';

/** A sentence this long is boilerplate when it comes a second time. */
const LONG_SENTENCE = 40;
/** Shorter ones repeat for good reasons ("Not applicable."), so they need more repeats, and the shortest always stay. */
const SHORT_SENTENCE = { characters: 16, occurrences: 3 };
/** A map stops the thread while it grows, so the sentences are spread over many small ones. */
const MAPS = 256;

/** Counts sentences by a 61-bit hash, as their own text would keep the whole document in memory. */
class SentenceCounts {
  private readonly maps: Map<number, number>[] = [];

  /** Adds `amount` to the sentence's count and returns the new count. */
  add(sentence: string, amount: number): number {
    let [low, high] = [0x811c9dc5, sentence.length];
    for (let index = 0; index < sentence.length; index++) {
      const code = sentence.charCodeAt(index);
      low = Math.imul(low ^ code, 0x9e3779b1);
      low ^= low >>> 15;
      high = Math.imul(high + code, 0x85ebca6b);
      high ^= high >>> 13;
    }
    const map = (this.maps[(high >>> 0) % MAPS] ??= new Map());
    const key = (high >>> 11) * 2 ** 32 + (low >>> 0);
    const count = (map.get(key) ?? 0) + amount;
    map.set(key, count);
    return count;
  }
}

/** A character of Chinese or Japanese says about as much as two letters. */
function weightOf(sentence: string): number {
  const isUnspaced = sentence.charCodeAt(0) > 0x7f && UNSPACED_SCRIPT.test(sentence.slice(0, 1));
  return isUnspaced ? sentence.length * 2 : sentence.length;
}

/** Finds boilerplate. Every sentence is first shown to `count`, and then, in the same order, to `stays`. */
export class Repeats {
  private readonly totals = new SentenceCounts();
  private readonly seen = new SentenceCounts();

  count(sentence: string): void {
    const key = sentence.trim();
    const weight = weightOf(key);
    if (weight >= SHORT_SENTENCE.characters && weight < LONG_SENTENCE) this.totals.add(key, 1);
  }

  /** The first of any repeats always stays. */
  stays(sentence: string): boolean {
    const key = sentence.trim();
    const weight = weightOf(key);
    if (weight < SHORT_SENTENCE.characters) return true;
    if (weight < LONG_SENTENCE && this.totals.add(key, 0) < SHORT_SENTENCE.occurrences) return true;
    return this.seen.add(key, 1) === 1;
  }
}
