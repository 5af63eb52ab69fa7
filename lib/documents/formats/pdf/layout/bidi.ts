/** Under half, since names and terms in Latin letters are long beside Arabic and Hebrew words. */
const RIGHT_TO_LEFT_SHARE = 0.4;
const LETTERS = '\\u05d0-\\u05f4\\u0620-\\u064a\\u066e-\\u06d3\\u06fa-\\u08ff\\ufb1d-\\ufdff\\ufe70-\\ufefc';
export const RIGHT_TO_LEFT = new RegExp(`[${LETTERS}]`);
const EVERY_RIGHT_TO_LEFT = new RegExp(`[${LETTERS}]`, 'g');
const RIGHT_TO_LEFT_PHRASE = new RegExp(
  `[\\u0591-\\u05c7\\u064b-\\u0652]*[${LETTERS}](?:[^A-Za-z]*[${LETTERS}])?`,
  'g',
);

const LATIN = 'A-Za-z\\u00c0-\\u00d6\\u00d8-\\u00f6\\u00f8-\\u052f';
const NUMBER = '[$€£₪]?\\p{Nd}+(?:[.,:/٫٬-]\\p{Nd}+)*%?';
/** What keeps its left-to-right order inside right-to-left text: a phrase in Latin letters, or a number. */
const EMBEDDED = new RegExp(`\\d*[${LATIN}](?:[^${LETTERS}()]*[${LATIN}\\d])?|${NUMBER}|[^]`, 'gu');

const MIRRORED: Record<string, string> = { '(': ')', ')': '(', '[': ']', ']': '[', '«': '»', '»': '«' };

export const reversed = (text: string): string => [...text].reverse().join('');

export function isRightToLeft(parts: readonly { text: string }[]): boolean {
  if (!parts.some(({ text }) => RIGHT_TO_LEFT.test(text))) return false;
  const text = parts.map((part) => part.text).join('');
  return (text.match(EVERY_RIGHT_TO_LEFT)?.length ?? 0) >= RIGHT_TO_LEFT_SHARE * (text.match(/\p{L}/gu)?.length ?? 0);
}

/** Some producers record the bracket that was typed and others its mirror image; the spaces around it tell which. */
function facingInwards(text: string): string {
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  const backwards = count(/(?:^|\s)[)\]»][^\s.,،]|\S[([«](?:[\s.,،:]|$)/g);
  const forwards = count(/(?:^|\s)[([«][^\s.,،]|\S[)\]»](?:[\s.,،:]|$)/g);
  return backwards > forwards ? text.replace(/[()[\]«»]/g, (bracket) => MIRRORED[bracket] ?? bracket) : text;
}

const flipped = (text: string): string => facingInwards((text.match(EMBEDDED) ?? []).reverse().join(''));

/** Turns a line as it is seen into the order in which it is read, and back: the step is its own inverse. */
export function reorder(line: string, rightToLeft = isRightToLeft([{ text: line }])): string {
  if (!RIGHT_TO_LEFT.test(line)) return line;
  // A line that begins and ends in one direction has it, whatever surrounds it.
  const letters = line.match(/\p{L}/gu) ?? [];
  const ends = [letters[0], letters.at(-1)].filter((letter) => RIGHT_TO_LEFT.test(letter ?? '')).length;
  const leans = ends === 0 ? isRightToLeft([{ text: line }]) : rightToLeft;
  return ends === 2 || leans ? flipped(line) : line.replace(RIGHT_TO_LEFT_PHRASE, flipped);
}
