// The network reads shapes and knows little of words. Where it wavered between two characters, the word decides.
import { isEnglish } from '../../formats/pdf/layout/english.js';
import type { Character } from './characters.js';

/** The network is often almost sure of the wrong one of these. */
const LOOKALIKE_DOUBT = 0.98;
/** A second choice with less chance than this is not worth trying. */
const LEAST_RIVAL_CHANCE = 0.05;

export const coreOf = (text: string): string => text.replace(/^[^\p{L}\d]+|[^\p{L}\d]+$/gu, '');

/** In one case or with a capital first, as words are written. The list also has every pair of letters one can think of. */
export function isWord(text: string): boolean {
  const core = coreOf(text);
  return /^(?:[A-Za-z][a-z]{2,}|[A-Z]{3,})$/.test(core) && isEnglish(core.toLowerCase());
}

/** Whether a text is no word, but would be with one more thin letter or a space. The network loses those unawares. */
export function isNearlyWord(text: string): boolean {
  const core = coreOf(text);
  if (!/^[A-Za-z][a-z]{3,20}$/.test(core) || isWord(core)) return false;
  return [...core].some((letter, at) => {
    const [start, end] = [core.slice(0, at + 1), core.slice(at + 1)];
    const lacksLetter = /[filt]/.test(letter) && [...'filt'].some((thin) => isWord(start + thin + end));
    return lacksLetter || (/[filt]/.test(letter + end.charAt(0)) && isWord(start) && isWord(end));
  });
}

export function spell(characters: readonly Character[]): string {
  const text = characters.map((character) => character.text).join('');
  const swapped = (swaps: Record<string, string>): string =>
    characters.map(({ text, confidence }) => (confidence < LOOKALIKE_DOUBT && swaps[text]) || text).join('');
  // The network can merge a thin sign with its twin.
  if (/^\W?(?:https?:|ww)/.test(text)) return text.replace(/:\/(?!\/)/, '://').replace(/\bww\./, 'www.');
  const asNumber = swapped({ O: '0', o: '0' });
  if (/\d/.test(text) && /^\P{L}*$/u.test(asNumber)) return asNumber;
  if (/^N0[.:,]*$/.test(text)) return swapped({ 0: 'O' });
  if (isWord(text) || !/\p{L}.*\p{L}/u.test(text) || /\d\d/.test(text)) return text;

  const lookalikes = [swapped({ 0: 'O', 1: 'I', l: 'I' }), swapped({ 0: 'o', 1: 'l', I: 'l' })];
  const secondChoices = characters
    .filter(({ rival }) => rival && rival.chance > LEAST_RIVAL_CHANCE && /\p{L}/u.test(rival.text))
    .sort((a, b) => b.rival!.chance - a.rival!.chance)
    .map((doubted) => characters.map((own) => (own === doubted ? own.rival!.text : own.text)).join(''));
  // Among short words, one is a letter away from almost any abbreviation.
  return [...lookalikes, ...(coreOf(text).length > 3 ? secondChoices : [])].find(isWord) ?? text;
}
