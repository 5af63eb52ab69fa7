import { isEnglish } from './english.js';

const LIGATURES = ['fi', 'ff', 'fl', 'ffi', 'ffl', 'ti', 'tt', 'ft'];
const INSIDE_WORD = /(?<![\w!"#$%&])([A-Za-z]?[a-z]+)([!"#$%&])([a-z]+)\b/g;
const ANYWHERE = /(?<![\w!"#$%&])([A-Za-z]*)([!"#$%&])([a-z]*)(?![\w!"#$%&])/g;

/**
 * A PDF saved again by macOS often loses the meaning of its ligatures, which then read as the first free character
 * codes: `di#erent`, `de"ned`. The words around them show which sign stands for which letters in this document.
 */
export function ligatureRepair(texts: readonly string[]): (text: string) => string {
  const meanings = new Map<string, Set<string>>();
  for (const text of texts.filter((candidate) => /[a-z][!"#$%&][a-z]/.test(candidate))) {
    for (const [, head = '', sign = '', tail = ''] of text.matchAll(INSIDE_WORD)) {
      const letters = LIGATURES.find((ligature) => isEnglish(`${head}${ligature}${tail}`.toLowerCase()));
      if (letters && head.length + tail.length >= 5)
        meanings.set(sign, (meanings.get(sign) ?? new Set<string>()).add(letters));
    }
  }
  if (meanings.size === 0) return (text) => text;
  return (text) =>
    text.replace(ANYWHERE, (whole, head: string, sign: string, tail: string) => {
      const readings = [...(meanings.get(sign) ?? [])].map((letters) => head + letters + tail);
      const known = readings.find((word) => isEnglish(word.toLowerCase()));
      if (head && tail) return known ?? (readings.length === 1 && /[a-z]$/.test(head) ? readings.join() : whole);
      // At the edge of a word that is whole without it, the sign is punctuation, unless it opens a quote that never ends.
      const couldBePunctuation = head !== '' || sign !== '"' || /\S"(?![a-z])/.test(text);
      return (head + tail).length < 2 || (couldBePunctuation && isEnglish((head + tail).toLowerCase()))
        ? whole
        : (known ?? whole);
    });
}
