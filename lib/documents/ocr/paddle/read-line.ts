import { sum } from '../../formats/pdf/layout/statistics.js';
import { type Bitmap, bitmapOf, imageOf, resized } from '../bitmap.js';
import { type Character, readCharacters } from './characters.js';
import { fitStrip, type Strip } from './fit-strip.js';
import { glyphsOf } from './ink.js';
import type { Models } from './models.js';
import type { Track } from './tracks.js';
import { isVertical, reversed, sureCount } from './upright.js';
import { HAN, type Line, wordsOf } from './words.js';

/** A Chinese line with a character below this confidence gets a closer look, without this many rows above and below. */
const WAVERING = 0.8;
const TRIMMED_ROWS = 5;
/** What makes a line one of clean prose: its height in the picture, its glyphs, and the strip's pixels for each. */
const LOWEST_SQUEEZED = 32;
const LEAST_SQUEEZED_GLYPHS = 40;
const WIDEST_CLEAN_PITCH = 28;
/** It is squeezed to this many pixels a glyph, spaces included, but to no less than this share of its length. */
const SQUEEZED_PITCH = 17;
const MOST_SQUEEZE = 0.8;

const doubtOf = (characters: readonly Character[]): number =>
  sum(characters, ({ text, confidence }) => (/[\p{L}\d]/u.test(text) ? 1 - confidence : 0));

/** The network's time follows a strip's length, and a long line of clean print reads as well when it is squeezed. */
async function readFirst(models: Models, strip: Strip): Promise<Character[]> {
  const { width, height, track } = strip;
  const glyphs = glyphsOf(strip).length;
  const pitch = width / glyphs;
  // In poor print letters run together, and so seem few and wide.
  const isClean = track.height >= LOWEST_SQUEEZED && glyphs >= LEAST_SQUEEZED_GLYPHS && pitch < WIDEST_CLEAN_PITCH;
  const squeeze = Math.max(MOST_SQUEEZE, SQUEEZED_PITCH / pitch);
  if (!isClean || squeeze > 0.97) return readCharacters(models, strip);
  const characters = await readCharacters(models, await bitmapOf(resized(imageOf(strip), width * squeeze, height)));
  return characters.map((character) => ({ ...character, x: character.x / squeeze }));
}

/** Reads the strip enlarged, which suits the many strokes of Chinese. */
async function readCloser(models: Models, strip: Strip): Promise<Character[]> {
  const { width, height } = strip;
  const zoom = height / (height - 2 * TRIMMED_ROWS);
  const middle = imageOf(strip).extract({ left: 0, top: TRIMMED_ROWS + 1, width, height: height - 2 * TRIMMED_ROWS });
  const characters = await readCharacters(models, await bitmapOf(resized(middle, width * zoom, height)));
  return characters.map((character) => ({ ...character, x: character.x / zoom }));
}

/** `all` is the page's tracks, whose letters this one must not take. */
export async function readLine(models: Models, bitmap: Bitmap, track: Track, all: readonly Track[]): Promise<Line> {
  const others = all.filter((other) => other !== track);
  const readings = [];
  // A line on its side may run up or down.
  for (const way of isVertical(track) ? [track, reversed(track)] : [track]) {
    const strip = fitStrip(bitmap, way, others);
    readings.push({ strip, characters: await readFirst(models, strip) });
  }
  const { strip, characters } = readings.sort((a, b) => sureCount(b.characters) - sureCount(a.characters))[0]!;
  const wavers = characters.some(({ text, confidence }) => confidence < WAVERING && /[\p{L}\d]/u.test(text));
  const isChinese = characters.some(({ text }) => HAN.test(text));
  const closer = wavers && isChinese ? await readCloser(models, strip) : characters;
  const isBetter = closer.length >= characters.length && doubtOf(closer) < doubtOf(characters);
  return { strip, words: wordsOf(strip, isBetter ? closer : characters) };
}
