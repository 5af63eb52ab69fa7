/** The Symbol font from 0x20 to 0x7e, and from 0xa0 to 0xe5. */
const SYMBOL_LOW = ' !∀#∃%&∋()∗+,−./0123456789:;<=>?≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_‾αβχδεφγηιϕκλμνοπθρστυϖωξψζ{|}∼';
const SYMBOL_HIGH = '€ϒ′≤⁄∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…⏐⎯↵ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇®©™∏√⋅¬∧∨⇔⇐⇑⇒⇓◊〈®©™∑';
// prettier-ignore
const WINGDINGS: Record<number, string> = {
  0x28: '☎', 0x2a: '✉', 0x4a: '☺', 0x4c: '☹', 0x6f: '☐', 0x71: '☐', 0x72: '☐', 0x78: '☒', 0xa8: '☐', 0xdf: '←', 0xe0: '→',
  0xe1: '↑', 0xe2: '↓', 0xe7: '←', 0xe8: '→', 0xf0: '⇨', 0xfb: '✗', 0xfc: '✓', 0xfd: '☒', 0xfe: '☑',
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

/** The character that a symbol font draws for a code, which files store as it is or moved up to U+F0xx. */
export function symbolCharacter(font: string, stored: number): string {
  const code = stored >> 8 === 0xf0 ? stored & 0xff : stored;
  if (code > 0xff || code <= 0x20) return String.fromCharCode(code);
  if (/^symbol/i.test(font)) {
    return (code < 0xa0 ? SYMBOL_LOW[code - 0x20] : SYMBOL_HIGH[code - 0xa0]) ?? (code === 0xf2 ? '∫' : '\ufffd');
  }
  if (/^wingdings 2/i.test(font)) return WINGDINGS_2[code] ?? '•';
  return /dings/i.test(font) ? (WINGDINGS[code] ?? '•') : String.fromCharCode(code);
}

/** Text as it shows in `font`: an `m` set in Symbol is a `μ`. */
export function inFont(text: string, font: string | undefined): string {
  if (!font || !/^(symbol$|w(ing|eb)dings)/i.test(font)) return text;
  return text.replace(/[!-\xff\uf020-\uf0ff]/g, (character) => symbolCharacter(font, character.charCodeAt(0)));
}

export function checkBox(isChecked: boolean): string {
  return isChecked ? '☒' : '☐';
}
