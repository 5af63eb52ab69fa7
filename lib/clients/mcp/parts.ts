import type { Text } from '../../async/text-pieces.js';
import { ServiceError } from '../../errors.js';

/** Some clients refuse a result of over 25,000 tokens, and Chinese can take a token for each character. */
export const PART_CHARACTERS = 24_000;

/** The end of a paragraph if there is one in the second half, else of a line, else of a word, else of a character. */
function endOfPart(text: Text, start: number): number {
  if (text.length - start <= PART_CHARACTERS) return text.length;
  const window = text.slice(start, start + PART_CHARACTERS);
  for (const separator of ['\n\n', '\n', ' ']) {
    const at = window.lastIndexOf(separator);
    if (at >= PART_CHARACTERS / 2) return start + at + separator.length;
  }
  const end = start + PART_CHARACTERS;
  return text.slice(end - 1, end + 1).codePointAt(0)! > 0xffff ? end - 1 : end;
}

/** The part of a text that begins at `start`. Unless that is the whole text, `note` tells a model how to go on. */
export function partOf(text: Text, start: number): { part: string; note?: string } {
  if (start > 0 && start >= text.length)
    throw new ServiceError('invalid_parameter', `start is past the end: the text has ${text.length} characters`);
  const end = endOfPart(text, start);
  const part = text.slice(start, end);
  if (part.length === text.length) return { part };
  const next =
    end < text.length
      ? `For the next part, call convert_to_markdown again with the same arguments and start=${end}.`
      : 'This is the last part.';
  return { part, note: `Characters ${start} to ${end} of ${text.length}. ${next}` };
}
