import { type Box, centreOf, widthOf } from '../../formats/pdf/layout/page.js';
import { type Character, signsOf } from './characters.js';
import { CAPITAL } from './fit-strip.js';
import { isWord } from './spelling.js';

/** The weights of a logistic regression on scans, screenshots and receipts. Lengths are in heights of a capital. */
const SPACE = {
  bias: -0.2,
  networkOdds: 1.35,
  gap: 12,
  usualGap: -7,
  advance: 1.5,
  afterDecimalMark: -7,
  afterClause: 2.5,
};
/** A gap this wide is a space whatever the network says. */
const WIDE_GAP = 1.3;
/** Characters that follow at no more than this share of the usual distance have no room for a space between them. */
const UNBROKEN_ADVANCE = 1.3;

const lowerMedian = (values: number[]): number => values.toSorted((a, b) => a - b)[(values.length - 1) >> 1] ?? 0;

/** The network was trained mostly on Chinese and drops many spaces, so the gaps in the ink have a say. */
export function startsOfWords(
  characters: readonly Character[],
  glyphs: readonly Box[],
): Map<Character, Box | undefined> {
  const gaps = glyphs.slice(1).map((glyph, index) => ({ ...glyph, left: glyphs[index]!.right, right: glyph.left }));
  const pairs = characters.slice(1).map((after, index) => {
    const before = characters[index]!;
    const between = gaps.filter((gap) => centreOf(gap) >= before.x && centreOf(gap) < after.x);
    const gap = between.sort((a, b) => widthOf(b) - widthOf(a))[0];
    return { earlier: characters[index - 1], before, after, gap, width: gap ? widthOf(gap) / CAPITAL : 0 };
  });
  const usualGap = Math.min(0.4, lowerMedian(pairs.map(({ width }) => width)));
  const usualAdvance = lowerMedian(pairs.map(({ before, after }) => after.x - before.x)) || 1;
  const amounts = [...signsOf(characters).matchAll(/\d[.,]\d\d(?![\d.,])/g)].map(({ index }) => index);
  const spaced = pairs.filter(({ earlier, before, after, width }, index) => {
    // In a typewriter's type the point of an amount has a cell to itself, which looks like a space.
    const isInAmount = amounts.includes(index) || amounts.includes(index - 1);
    if (isInAmount && after.spaceBefore < 0.9 && width < 1.5 * WIDE_GAP) return false;
    if (before.text === '_' || after.text === '_') return after.spaceBefore > 0.5;
    if (width > WIDE_GAP) return true;
    if (/[\u3000-\u9fff]/.test(before.text + after.text)) return after.spaceBefore > 0.5 && width > 0.4;
    const chance = Math.min(Math.max(after.spaceBefore, 0.0001), 0.99);
    const score =
      SPACE.bias +
      SPACE.networkOdds * Math.log(chance / (1 - chance)) +
      SPACE.gap * width +
      SPACE.usualGap * usualGap +
      SPACE.advance * Math.min(3, (after.x - before.x) / usualAdvance) +
      (/^\d[.,:]\d$/.test(`${earlier?.text}${before.text}${after.text}`) ? SPACE.afterDecimalMark : 0) +
      (/^[\p{L})][:,;][\p{L}\d]$/u.test(`${earlier?.text}${before.text}${after.text}`) ? SPACE.afterClause : 0);
    return score > 0;
  });
  // In a typewriter's type the gap between two thin letters is as wide as a space, which splits "billing" in two.
  const isInWord = ({ before, after }: (typeof spaced)[number], index: number): boolean => {
    if (after.spaceBefore > 0.3 || after.x - before.x > UNBROKEN_ADVANCE * usualAdvance) return false;
    const [from, to] = [spaced[index - 1]?.after.x ?? 0, spaced[index + 1]?.after.x ?? Infinity];
    const whole = signsOf(characters.filter(({ x }) => x >= from && x < to));
    const leavesLoneLetter = whole.endsWith('ll') && characters.filter(({ x }) => x >= after.x && x < to).length === 1;
    return (whole.length > 4 || leavesLoneLetter) && /[ilt]/i.test(before.text + after.text) && isWord(whole);
  };
  return new Map(spaced.filter((pair, index) => !isInWord(pair, index)).map(({ after, gap }) => [after, gap]));
}
