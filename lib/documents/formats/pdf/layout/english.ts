import { readFileSync } from 'node:fs';
import wordListPath from 'word-list';

let english: string | undefined;

/** A binary search of the sorted file: a set of its 270,000 words would take longer to build than most PDFs to read. */
export function isEnglish(word: string): boolean {
  english ??= `${readFileSync(wordListPath, 'latin1')}\n`;
  let [low, high] = [0, english.length];
  while (low < high) {
    const start = english.lastIndexOf('\n', ((low + high) >> 1) - 1) + 1;
    const end = english.indexOf('\n', start);
    const entry = english.slice(start, end);
    if (entry === word) return true;
    if (entry < word) low = end + 1;
    else high = start;
  }
  return false;
}
