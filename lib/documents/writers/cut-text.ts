import { chunkLength } from '../chunk-text.js';
import type { CountTokens } from './tokens/count-tokens.js';

/** More than prose has, so that the first try is too long and its count shows the right length. */
const CHARACTERS_PER_TOKEN = 6;
/** Each further try aims this far under the room, so that there are few tries. */
const AIM = 0.95;
/** A link, a picture, a formula or a note's mark, which mean nothing in halves. */
const WHOLES = /!?\[[^[\]\n]*\](?:\([^()\s]*\))?|<!--[^>\n]*-->|\$[^$\n]+\$/g;
/** The end of a picture whose address the caller will replace. */
const ADDRESSES = /\]\(picture:[\w.]+\)/g;
/** How far past a cut the end of such a thing is sought. */
const LOOKAHEAD = 2000;

function around(text: string, cut: number, pattern: RegExp): [start: number, end: number] | undefined {
  for (const { index, 0: whole } of text.slice(0, cut + LOOKAHEAD).matchAll(pattern)) {
    if (index >= cut) break;
    if (index + whole.length > cut) return [index, index + whole.length];
  }
  return undefined;
}

function cutAt(text: string, limit: number): number {
  if (limit >= text.length) return text.length;
  const cut = limit > 1 ? chunkLength(text, limit) : String.fromCodePoint(text.codePointAt(0)!).length;
  const [start, end] = around(text, cut, ADDRESSES) ?? [];
  return around(text, cut, WHOLES)?.[0] || start || end || cut;
}

/** The length of the longest opening that ends at a natural break and fits the room. Zero if none does. */
export function fittingLength(text: string, room: number, count: CountTokens): number {
  for (let limit = room * CHARACTERS_PER_TOKEN; limit > 0;) {
    const length = cutAt(text, limit);
    const tokens = count(text.slice(0, length).trimEnd());
    if (tokens <= room) return length;
    const shorter = Math.floor((Math.min(length, limit) * room * AIM) / tokens);
    limit = limit > 1 ? Math.max(shorter, 1) : 0;
  }
  return 0;
}
