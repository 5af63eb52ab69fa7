import { type Bitmap, columnsOf } from '../bitmap.js';
import type { Models } from './models.js';

/** A character as the network read it from a strip. */
export interface Character {
  text: string;
  /** About its centre, in the strip's pixels. */
  x: number;
  /** From 0 to 1. */
  confidence: number;
  /** The highest chances of a space and of a full stop since the character before. */
  spaceBefore: number;
  pointBefore: number;
  /** The network's second choice, where it had one. */
  rival?: { text: string; chance: number };
  /** It is a point or a comma that may not be there at all. */
  isGuess?: boolean;
}

/** The network gives one verdict for this many pixels. */
const STEP = 8;
/** Its memory grows with the square of a strip's length, so a longer one is read in parts that share a rim. */
const LONGEST = 2400;
const RIM = 96;
/** From this confidence on, no second choice is looked for. */
const UNRIVALLED = 0.95;
/** The chance of nothing at all, above which a point or a comma is in doubt. */
const FAINT_MARK = 0.35;

/** Of the characters, the one with the best chance but for `chosen`. */
function rivalOf(chances: Float32Array, chosen: number, alphabet: readonly string[]): Character['rival'] {
  let best = chosen === 1 ? 2 : 1;
  for (let entry = 1; entry < chances.length - 1; entry++)
    if (entry !== chosen && (chances[entry] as number) > (chances[best] as number)) best = entry;
  return { text: alphabet[best]!, chance: chances[best]! };
}

async function readPart(models: Models, strip: Bitmap, offset: number): Promise<Character[]> {
  const { alphabet } = models;
  const { data } = await models.readStrip(strip);
  const fullStop = alphabet.indexOf('.');
  const characters: Character[] = [];
  let [previous, spaceBefore, pointBefore] = [0, 0, 0];
  for (let step = 0; step < data.length / alphabet.length; step++) {
    const chances = data.subarray(step * alphabet.length, (step + 1) * alphabet.length);
    let best = 0;
    // The chances add up to 1, so one over a half is the best.
    for (let entry = 1; entry < chances.length && (chances[best] as number) <= 0.5; entry++)
      if ((chances[entry] as number) > (chances[best] as number)) best = entry;
    const [nothing, space] = [chances[0]!, chances.at(-1)!];
    // The network shares a character's chance out over neighbouring steps, so only its rivals count against it.
    const confidence = Math.min(1, chances[best]! / (1 - nothing - space));
    const last = characters.at(-1);
    spaceBefore = Math.max(spaceBefore, space);
    if (best === 0 || best === chances.length - 1) pointBefore = Math.max(pointBefore, chances[fullStop]!);
    else {
      if (last && best === previous)
        Object.assign(last, { confidence: Math.max(last.confidence, confidence), x: last.x + STEP / 2 });
      else {
        const rival = confidence < UNRIVALLED ? rivalOf(chances, best, alphabet) : undefined;
        characters.push({
          text: alphabet[best]!,
          x: offset + (step + 0.5) * STEP,
          confidence,
          spaceBefore,
          pointBefore,
          rival,
          isGuess: /^[.,]$/.test(alphabet[best]!) && nothing > FAINT_MARK,
        });
      }
      [spaceBefore, pointBefore] = [0, 0];
    }
    previous = best;
  }
  return characters;
}

export async function readCharacters(models: Models, strip: Bitmap): Promise<Character[]> {
  const characters: Character[] = [];
  for (let start = 0; ; start += LONGEST - 2 * RIM) {
    const isLast = start + LONGEST >= strip.width;
    const part = await readPart(models, columnsOf(strip, start, Math.min(strip.width, start + LONGEST)), start);
    // Two readings of one character can be a step apart.
    const from = start === 0 ? 0 : Math.max(start + RIM - 2 * STEP, (characters.at(-1)?.x ?? 0) + STEP + 1);
    characters.push(...part.filter(({ x }) => x >= from && (isLast || x < start + LONGEST - RIM)));
    if (isLast) return characters;
  }
}

/** One sign for each character, so that a place in the text is a place in the list. */
export const signsOf = (characters: readonly Character[]): string =>
  characters.map(({ text }) => (text.length === 1 ? text : '?')).join('');
