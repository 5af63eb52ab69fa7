// A PDF often records a glyph of Symbol or Wingdings by its place in the font: as a Latin letter, or moved up to
// U+F0xx. Taken at its word, 50 μg would be 50 mg.
import { symbolCharacter } from '../../../model/index.js';
import { heightOf, type Run, widthOf } from '../layout/page.js';
import { sum } from '../layout/statistics.js';

const DINGBAT_FONT = /(webdings|wingdings)(?:.?([23])(?!\d))?/i;
/** These have no Latin letters, unlike Segoe UI Symbol. OpenSymbol is LibreOffice's stand-in for all such fonts. */
const SYMBOL_FONT = /(?:^|\+)(?:Symbol(?: ?MT)?|OpenSymbol|StandardSym\w+)(?:[-,]\w+)?$/i;
const MOVED_CODES = /[\uf020-\uf0ff]/g;
/** Symbol has none of these characters, so they are codes too. It does have µ, °, ± and ×. */
const SYMBOL_CODES = /[A-Za-zÀ-ÖØ-öø-þ¢£¥³´¶¸¹º»¼\uf020-\uf0ff]/g;
const DINGBAT_CODES = /[!-ÿ\uf020-\uf0ff]/g;
/** The stock bullets of word processors. */
const WINGDINGS_BULLETS = '§Øvln';

/**
 * OpenSymbol does not say which font it stands in for, but its glyphs for one code differ in width. These are those of
 * the dingbats in common use, in ems, as measured in LibreOffice 7.4.
 */
const STAND_IN_WIDTHS: Record<string, Record<string, number | undefined>> = {
  wingdings: {
    '(': 1.05, '*': 0.97, J: 0.84, K: 0.84, L: 0.84, l: 1, m: 0.95, n: 0.76, o: 0.9, p: 0.93, q: 0.9, r: 0.88, s: 0.49,
    t: 1, u: 1, v: 0.92, w: 0.61, x: 0.61, '\x9e': 0.26, '\x9f': 0.36, '¡': 0.89, '¢': 0.89, '§': 0.46, '¨': 0.89,
    '«': 0.9, Ø: 0.8, ß: 1, à: 1, á: 0.9, â: 0.89, ç: 1, è: 1, ð: 1, û: 0.68, ü: 0.83, ý: 0.92, þ: 0.93,
  },
  'wingdings 2': { O: 0.48, Q: 0.92, R: 0.93, S: 0.92, T: 0.92, '£': 0.89 },
}; // prettier-ignore
const SAME_WIDTH = 0.025;

const unmoved = (text: string): string =>
  text.replace(MOVED_CODES, (code) => String.fromCharCode(code.charCodeAt(0) - 0xf000));

function stoodInFor(run: Run): string | undefined {
  // In formulas OpenSymbol draws real brackets, stretched to any width.
  if (/^[ (*]*$/.test(run.text)) return undefined;
  const codes = [...unmoved(run.text).replaceAll(' ', '')];
  const gaps = (run.spaces ?? []).reduce((total, edge, index) => total + (index % 2 ? edge : -edge), 0);
  const ems = (run.angle % 180 === 0 ? widthOf(run) : heightOf(run)) / run.size - gaps;
  return Object.entries(STAND_IN_WIDTHS).find(
    ([, widths]) => Math.abs(sum(codes, (code) => widths[code] ?? NaN) - ems) < SAME_WIDTH * codes.length,
  )?.[0];
}

/** The font of dingbats that a run is set in, if any, by the name that the model knows. */
export function dingbatFaceOf(run: Run): string | undefined {
  const [, family, number] = DINGBAT_FONT.exec(run.font) ?? [];
  if (family) return family.toLowerCase() + (number ? ` ${number}` : '');
  return run.font.includes('OpenSymbol') ? stoodInFor(run) : undefined;
}

export function asDingbats(text: string, face: string): string {
  return text.replace(DINGBAT_CODES, (code) =>
    face === 'wingdings' && WINGDINGS_BULLETS.includes(unmoved(code)) ? '•' : symbolCharacter(face, code.charCodeAt(0)),
  );
}

/** Text in any other font than Symbol or one like it stays as it is. */
export function asSymbols(text: string, font: string): string {
  if (!/symbol|standardsym/i.test(font)) return text;
  const codes = SYMBOL_FONT.test(font) ? SYMBOL_CODES : MOVED_CODES;
  return text.replace(codes, (code) => symbolCharacter('symbol', code.charCodeAt(0)));
}
