import { createRequire } from 'node:module';

/** The Symbol font from 0x20 to 0x7e, and from 0xa0 to 0xe5. */
const SYMBOL_LOW = ' !∀#∃%&∋()∗+,−./0123456789:;<=>?≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_‾αβχδεφγηιϕκλμνοπθρστυϖωξψζ{|}∼';
const SYMBOL_HIGH = '€ϒ′≤⁄∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…⏐⎯↵ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇®©™∏√⋅¬∧∨⇔⇐⇑⇒⇓◊〈®©™∑';
// prettier-ignore
const WINGDINGS: Record<number, string> = {
  0x28: '☎', 0x2a: '✉', 0x4a: '☺', 0x4c: '☹', 0x6f: '☐', 0x70: '☐', 0x71: '☐', 0x72: '☐', 0x78: '☒', 0xa8: '☐', 0xdf: '←',
  0xe0: '→', 0xe1: '↑', 0xe2: '↓', 0xe7: '←', 0xe8: '→', 0xf0: '⇨', 0xfb: '✗', 0xfc: '✓', 0xfd: '☒', 0xfe: '☑',
};
const WINGDINGS_2: Record<number, string> = {
  0x4f: '✗',
  0x50: '✓',
  0x51: '☒',
  0x52: '☑',
  0x53: '☒',
  0x54: '☒',
  0xa3: '☐',
};

const WINGDINGS_3: Record<number, string> = { 0x70: '▲', 0x71: '▼', 0x72: '△', 0x73: '▽', 0x74: '◀', 0x75: '▶' };
const WEBDINGS: Record<number, string> = { 0x35: '▲', 0x36: '▼', 0x61: '✓', 0x63: '☐', 0x72: '✗' };
/** Unicode has an exact twin for each dingbat, but many are so rare that a model knows these likenesses better. */
const FAMILIAR: Record<string, Record<number, string> | undefined> = {
  wingdings: WINGDINGS,
  'wingdings 2': WINGDINGS_2,
  'wingdings 3': WINGDINGS_3,
  webdings: WEBDINGS,
  marlett: { 0x61: '✓', 0x62: '✓', 0x72: '✗' },
};
/** OpenDocument adds a digit to tell two uses of a font apart, and PDF adds the foundry's letters. */
const SYMBOL_FONT = /^(symbol|wingdings(?: [23])?|webdings|marlett)(?:\d| ?MT|-Regular)?$/i;

const load = createRequire(import.meta.url);

function faceOf(font: string | undefined): string | undefined {
  return font ? SYMBOL_FONT.exec(font)?.[1]?.toLowerCase() : undefined;
}

/** Whether the font draws something else than the letters that are stored. */
export function isSymbolFont(font: string | undefined): boolean {
  return faceOf(font) !== undefined;
}

/** The character that a symbol font draws for a code, which files store as it is or moved up to U+F0xx. */
export function symbolCharacter(font: string, stored: number): string {
  const code = stored >> 8 === 0xf0 ? stored & 0xff : stored;
  if (code > 0xff || code <= 0x20) return String.fromCharCode(code);
  const face = /^symbol/i.test(font) ? 'symbol' : faceOf(font);
  if (!face) return /dings/i.test(font) ? '•' : String.fromCharCode(code);
  const known =
    face === 'symbol' ? (code < 0xa0 ? SYMBOL_LOW[code - 0x20] : SYMBOL_HIGH[code - 0xa0]) : FAMILIAR[face]?.[code];
  if (known) return known;
  const { codePoint } = load('dingbat-to-unicode') as typeof import('dingbat-to-unicode');
  return codePoint(face, code)?.string ?? (face === 'symbol' ? '\ufffd' : '•');
}

/** The codes from 0x80 to 0x9f, as a file that was decoded as Western text holds them. */
const WESTERN_HIGH = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** Text as it shows in `font`: an `m` set in Symbol is a `μ`. */
export function inFont(text: string, font: string | undefined): string {
  const face = faceOf(font);
  if (!face) return text;
  return text.replace(/[^\0- ]/g, (character) => {
    const western = face === 'symbol' ? -1 : WESTERN_HIGH.indexOf(character);
    return symbolCharacter(face, western < 0 ? character.charCodeAt(0) : 0x80 + western);
  });
}

/** A list's bullet as it shows. The shadowed square is a stock ornament of PowerPoint, not a box to tick. */
export function bulletInFont(bullet: string, font: string | undefined): string {
  return faceOf(font) === 'wingdings' && /^[q\uf071]$/.test(bullet) ? '❑' : inFont(bullet, font);
}

export function checkBox(isChecked: boolean): string {
  return isChecked ? '☒' : '☐';
}
