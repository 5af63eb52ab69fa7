import { randomUUID } from 'node:crypto';
import { parseJsonObject } from '../http/parameters.js';
import { markReferences, type Reference } from './bucket-references.js';

/** A chat request as JSON, with a gap for each bucket reference. */
export interface ChatTemplate {
  /** One buffer, which passes between threads without a copy. */
  bytes: Uint8Array<ArrayBuffer>;
  /** Where each gap is in `bytes`. */
  gaps: { at: number; reference: Reference }[];
  /** The two fields that are ours, and that a model would refuse. */
  ours: Record<string, unknown>;
}

const STRING_OR_NUMBER = /"|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/g;

function endOfString(json: string, start: number): number {
  for (let quote = json.indexOf('"', start + 1); quote >= 0; quote = json.indexOf('"', quote + 1)) {
    let backslashes = 0;
    while (json[quote - backslashes - 1] === '\\') backslashes++;
    if (backslashes % 2 === 0) return quote + 1;
  }
  return json.length;
}

/** Turns each number that parsing would change, such as a 64-bit seed or `1.0`, into a string that starts with `tag`. */
function quoteFragileNumbers(json: string, tag: string): string {
  const pieces: string[] = [];
  const token = new RegExp(STRING_OR_NUMBER);
  let copiedTo = 0;
  for (let match = token.exec(json); match; match = token.exec(json)) {
    if (match[0] === '"') token.lastIndex = endOfString(json, match.index);
    else if (String(Number(match[0])) !== match[0]) {
      pieces.push(json.slice(copiedTo, match.index), `"${tag}${match[0]}"`);
      copiedTo = token.lastIndex;
    }
  }
  return pieces.join('') + json.slice(copiedTo);
}

/** Parses a chat request and finds its bucket references. Its cost follows the request's size, so see `readChat`. */
export function templateOf(body: Uint8Array): ChatTemplate {
  // No caller can know these, so nothing in the request can pass for one.
  const [numberTag, gapTag] = [randomUUID(), randomUUID()];
  const withNumbers = (value: unknown): string =>
    JSON.stringify(value).replace(new RegExp(`"${numberTag}([^"]+)"`, 'g'), '$1');
  const { contextId, maxCharacters, ...chat } = parseJsonObject(
    quoteFragileNumbers(new TextDecoder().decode(body), numberTag),
  );
  const references: Reference[] = [];
  markReferences(
    chat,
    (reference) => (references.push(reference), `${gapTag}${references.length - 1}${reference.name ? '!' : '.'}`),
  );

  // A text fills a gap inside a string. A file takes the place of the whole string that marked it.
  const parts = withNumbers(chat).split(new RegExp(`"${gapTag}(\\d+)!"|${gapTag}(\\d+)\\.`));
  const texts = parts.filter((_part, index) => index % 3 === 0);
  const bytes = new Uint8Array(texts.reduce((size, text) => size + Buffer.byteLength(text), 0));
  const gaps: ChatTemplate['gaps'] = [];
  let at = 0;
  for (const [index, text] of texts.entries()) {
    at += new TextEncoder().encodeInto(text, bytes.subarray(at)).written;
    const number = parts[index * 3 + 1] ?? parts[index * 3 + 2];
    if (number !== undefined) gaps.push({ at, reference: references[Number(number)]! });
  }
  return { bytes, gaps, ours: JSON.parse(withNumbers({ contextId, maxCharacters })) as Record<string, unknown> };
}
