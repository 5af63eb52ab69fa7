// prettier-ignore
const ROMAN = Object.entries({ m: 1000, cm: 900, d: 500, cd: 400, c: 100, xc: 90, l: 50, xl: 40, x: 10, ix: 9, v: 5, iv: 4, i: 1 });
const UNITS =
  'zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen';
const TENS = 'twenty thirty forty fifty sixty seventy eighty ninety';
// prettier-ignore
const IRREGULAR_ORDINALS: Record<string, string> = { one: 'first', two: 'second', three: 'third', five: 'fifth', eight: 'eighth', nine: 'ninth', twelve: 'twelfth' };
/** Letters and Roman numerals grow with the number, so a larger one is written in digits. */
const LARGEST_SPELLED = 3999;

function roman(value: number): string {
  let [text, rest] = ['', value];
  for (const [numeral, worth] of ROMAN) {
    text += numeral.repeat(Math.floor(rest / worth));
    rest %= worth;
  }
  return text;
}

function cardinal(value: number): string {
  if (value >= 100) return String(value);
  if (value < 20) return UNITS.split(' ')[value]!;
  return TENS.split(' ')[Math.floor(value / 10) - 2]! + (value % 10 ? `-${cardinal(value % 10)}` : '');
}

function ordinalWord(value: number): string {
  return cardinal(value).replace(/\w+$/, (word) => IRREGULAR_ORDINALS[word] ?? `${word.replace(/y$/, 'ie')}th`);
}

function ordinal(value: number): string {
  const isTeen = Math.floor(value / 10) % 10 === 1;
  return `${value}${(!isTeen && ['', 'st', 'nd', 'rd'][value % 10]) || 'th'}`;
}

function hanCounting(value: number): string {
  if (value >= 100) return String(value);
  const digit = (index: number): string => (index ? '一二三四五六七八九'[index - 1]! : '');
  const tens = Math.floor(value / 10);
  return (tens > 1 ? digit(tens) : '') + (tens ? '十' : '') + digit(value % 10);
}

type Formatter = (value: number) => string;

/** Past the end of the alphabet Word doubles the letter: y, z, aa, bb. */
const alphabet =
  (letters: string): Formatter =>
  (value) =>
    letters[(value - 1) % letters.length]!.repeat(Math.ceil(value / letters.length));
const digitsFrom =
  (zero: string): Formatter =>
  (value) =>
    String(value).replace(/\d/g, (digit) => String.fromCharCode(zero.charCodeAt(0) + Number(digit)));
const capitalised =
  (format: Formatter): Formatter =>
  (value) =>
    format(value).replace(/^./, (letter) => letter.toUpperCase());

/** By the names of ECMA-376 part 1, 17.18.59, with `upper` folded into `lower`. */
const FORMATTERS = new Map<string, Formatter>(
  Object.entries({
    lowerletter: alphabet('abcdefghijklmnopqrstuvwxyz'),
    lowerroman: roman,
    decimalzero: (value: number) => String(value).padStart(2, '0'),
    ordinal,
    cardinaltext: capitalised(cardinal),
    ordinaltext: capitalised(ordinalWord),
    decimalenclosedcircle: (value: number) => (value <= 20 ? String.fromCharCode(0x245f + value) : String(value)),
    decimalfullwidth: digitsFrom('０'),
    thainumbers: digitsFrom('๐'),
    hindinumbers: digitsFrom('०'),
    russianlower: alphabet('абвгдежзиклмнопрстуфхцчшщыэюя'),
    hebrew2: alphabet('אבגדהוזחטיכלמנסעפצקרשת'),
    arabicalpha: alphabet('أبتثجحخدذرزسشصضطظعغفقكلمنهوي'),
    arabicabjad: alphabet('أبجدهوزحطيكلمنسعفصقرشتثخذضظغ'),
    ganada: alphabet('가나다라마바사아자차카타파하'),
    aiueofullwidth: alphabet(
      'アイウエオカキクケコサシスセソタチツテトナニヌネノハヒフヘホマミムメモヤユヨラリルレロワヲン',
    ),
    ideographtraditional: alphabet('甲乙丙丁戊己庚辛壬癸'),
  }),
);

/** A list number in one of Word's formats; digits for a format that is not known. */
export function formatNumber(value: number, format: string): string {
  if (format === 'none' || format === 'bullet') return '';
  if (!Number.isInteger(value) || value < 1 || value > LARGEST_SPELLED) return String(value);
  if (/^(chinese|japanese|taiwanese)Counting/.test(format)) return hanCounting(value);
  const name = format.toLowerCase();
  const text = FORMATTERS.get(name.replace('upper', 'lower'))?.(value) ?? String(value);
  return name.includes('upper') ? text.toUpperCase() : text;
}
