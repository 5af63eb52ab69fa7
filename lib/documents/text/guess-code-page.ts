import { CODE_PAGES, type CodePage } from './code-pages.js';
import { chardet, iconv } from './libraries.js';

// Each reading of the bytes is priced in bits: the less it looks like writing, the more it costs.
const BITS = {
  /** Counted because a double-byte reading takes some ASCII bytes as parts of its characters. */
  ascii: 3.5,
  everydaySymbol: 5,
  foreignLetter: 11,
  rareSymbol: 14,
  impossible: 40,
  symbolInWord: 9,
  capitalInWord: 8,
  mixedScripts: 9,
  accentAfterAccent: 3,
  loneLetter: 4,
  halfWidthKana: 6,
  oddSpacing: 3,
  kana: 9,
  rareIdeograph: 20,
  /** What full confidence from chardet, which knows letter sequences, is worth. */
  secondOpinion: 8,
  /** A rival reading this close makes the guess doubtful. */
  doubt: 4.5,
  /** How much better another reading must be to overrule a label: in all, and for each byte outside ASCII. */
  label: 20,
  labelPerByte: 0.6,
};

const THIN_BYTES = 20;

const EVERYDAY_SYMBOL = /[\u00a0€£¥§©®™°±²³µ·×½¼¾«»¿¡ºª–—‘’“”„…•№،؛؟]/;
const JOINS_WORDS = /[\u00a0’–—…·´°µ]/;
const OPENS_WORDS = /[£¥§¿¡„‘]/;
const CLOSES_WORDS = /[®™²³¼½¾’]/;
const KANA_OR_PUNCTUATION = /[\u3000-\u30ff\uff01-\uff5e]/;
const SPACED_WORDS = /\p{Lo} (?=\p{Lo})/gu;
const LONG_WORD = /\p{Lo}{8}/gu;
/** A Thai vowel or tone mark that lacks the consonant which it is written on or beside. */
const STRAY_THAI_SIGN =
  /[เ-ไ](?![ก-ฮ])|(?<![ก-ฮ])(?:\u0e31|[\u0e34-\u0e3a]|\u0e47)|(?<![\u0e31-\u0e39ก-ฮ])[\u0e48-\u0e4c]|(?<![\u0e48-\u0e4bก-ฮ])[าำ]/g;
/** A half-width kana that touches an ideograph, or a voicing mark or a small kana after a letter that takes none. */
const STRAY_HALF_WIDTH = /[ｦ-ﾝ](?=[一-鿿])|(?<=[一-鿿])[ｦ-ﾝ]|(?<![ｳｶ-ﾄﾊ-ﾎ])ﾞ|(?<![ﾊ-ﾎ])ﾟ|(?<![ｱ-ﾟ])[ｧ-ｮ]/g;
const LETTER = /[\p{L}\p{M}]/u;
const ASCII_LETTER = /[A-Za-z]/;

function ideographCost(character: string, page: CodePage): number {
  const frequent = `${page.languages[0]}、。，：`;
  if (frequent.includes(character)) return Math.log2(frequent.length) + 0.5;
  if (KANA_OR_PUNCTUATION.test(character)) return BITS.kana;
  const bytes = iconv().encode(character, page.charset);
  if (bytes.length === 1) return BITS.halfWidthKana;
  const { first, last, count } = page.everyday!;
  const code = bytes.readUInt16BE();
  const inTable = first % 256 < 0xa1 || code % 256 >= 0xa1;
  return inTable && code >= first && code <= last ? Math.log2(count) + 0.5 : BITS.rareIdeograph;
}

function characterCost(character: string, page: CodePage, letters: string): number {
  if (/[\ufffd\p{Cc}\p{Co}]/u.test(character)) return BITS.impossible;
  if (page.script === 'cjk') return ideographCost(character, page);
  const rank = Math.max(letters.indexOf(character), letters.indexOf(character.toLowerCase()));
  if (rank >= 0) {
    const capital = letters.includes(character) ? 0 : 1;
    return capital + (page.script === 'latin' ? 1.5 + rank / 3 : 3.2 + (4.5 * rank) / letters.length);
  }
  if (EVERYDAY_SYMBOL.test(character)) return BITS.everydaySymbol;
  if (!LETTER.test(character)) return BITS.rareSymbol;
  // A list of names mixes the languages of one code page.
  return page.languages.join('').includes(character.toLowerCase()) ? BITS.foreignLetter - 4 : BITS.foreignLetter;
}

function contextCost(before: string, character: string, after: string, { script }: CodePage): number {
  const touchesAscii = ASCII_LETTER.test(before) || ASCII_LETTER.test(after);
  if (script === 'cjk') return touchesAscii ? BITS.mixedScripts / 2 : 0;
  const [follows, precedes] = [LETTER.test(before), LETTER.test(after)];
  if (!LETTER.test(character) || EVERYDAY_SYMBOL.test(character)) {
    if (follows && precedes) return JOINS_WORDS.test(character) ? 0 : BITS.symbolInWord;
    if ((follows && OPENS_WORDS.test(character)) || (precedes && CLOSES_WORDS.test(character)))
      return BITS.symbolInWord / 2;
    return before > '\x7f' && !follows ? BITS.accentAfterAccent : 0;
  }
  let cost = follows || precedes ? 0 : BITS.loneLetter;
  const isCapital = /\p{Lu}/u.test(character);
  if (isCapital ? /\p{Ll}/u.test(before) : /[A-Z]/.test(after) && /\p{Ll}/u.test(character)) cost += BITS.capitalInWord;
  if (script === 'alphabet') return cost + (touchesAscii ? BITS.mixedScripts : 0);
  return cost + (before > '\x7f' ? BITS.accentAfterAccent + (after > '\x7f' ? BITS.mixedScripts / 2 : 0) : 0);
}

function readingCost(text: string, page: CodePage): number {
  const counts = new Map<string, number>();
  let context = BITS.ascii * text.length;
  for (const { 0: character, index } of text.matchAll(/[^\0-\x7f]/g)) {
    counts.set(character, (counts.get(character) ?? 0) + 1);
    context += contextCost(text[index - 1] ?? ' ', character, text[index + 1] ?? ' ', page) - BITS.ascii;
  }
  const costIn = (letters: string): number =>
    [...counts].reduce((sum, [character, count]) => sum + count * characterCost(character, page, letters), 0);
  if (page.script === 'cjk')
    context += BITS.oddSpacing * (text.match(page.spaced ? LONG_WORD : SPACED_WORDS)?.length ?? 0);
  context += BITS.symbolInWord * (text.match(STRAY_THAI_SIGN)?.length ?? 0);
  context += BITS.oddSpacing * (text.match(STRAY_HALF_WIDTH)?.length ?? 0);
  return page.rarity + context + Math.min(...page.languages.map(costIn));
}

export interface Guess {
  charset: string;
  /** A code page that reads differently, and nearly as well. */
  rival?: string;
}

interface GuessOptions {
  /** The candidates, the commonest first. */
  pages?: CodePage[];
  /** The code page that the text is said to be in, which only strong evidence overrules. */
  favoured?: string;
}

/** `guessCodePage` with a pause after each part of the work, for a caller that must not hold its thread. */
export function* guessInSteps(
  sample: Buffer,
  { pages = CODE_PAGES, favoured }: GuessOptions = {},
): Generator<void, Guess> {
  iconv();
  yield;
  const opinions: { name: string; confidence: number; text?: string }[] = [];
  for (const { name, confidence } of chardet().analyse(sample)) {
    yield;
    opinions.push({ name, confidence, text: iconv().encodingExists(name) ? iconv().decode(sample, name) : undefined });
  }
  const readings: { charset: string; text: string; cost: number }[] = [];
  for (const page of pages) {
    yield;
    const text = iconv().decode(sample, page.charset);
    const opinion = opinions.find((one) => one.name === page.twin || one.text === text);
    const support = ((opinion?.confidence ?? 0) / 100) * BITS.secondOpinion;
    readings.push({ charset: page.charset, text, cost: readingCost(text, page) - support });
  }
  const ranked = readings.toSorted((a, b) => a.cost - b.cost);
  const best = ranked[0]!;
  const evidence = sample.filter((byte) => byte > 0x7f).length;
  if (favoured) {
    const labelled = iconv().encodingExists(favoured) && iconv().decode(sample, favoured);
    // A code page that is not among the candidates cannot be judged.
    const { cost } = ranked.find(({ text }) => text === labelled) ?? best;
    if (cost - best.cost < BITS.label + BITS.labelPerByte * evidence) return { charset: favoured };
  }
  // A word or two reads well in many alphabets, so any choice but the commonest code page stays in doubt.
  const isThin = evidence < THIN_BYTES && best.text !== readings[0]!.text;
  const isRival = (reading: typeof best): boolean => isThin || reading.cost - best.cost < BITS.doubt;
  return {
    charset: readings.find(({ text }) => text === best.text)!.charset,
    rival: ranked.find((reading) => reading.text !== best.text && isRival(reading))?.charset,
  };
}

/** Picks the legacy code page under which the sample reads best. */
export function guessCodePage(sample: Buffer, options?: GuessOptions): Guess {
  const steps = guessInSteps(sample, options);
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}
