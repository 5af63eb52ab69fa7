import { type Box, centreOf, heightOf, middleOf, type Page, type Run, widthOf } from '../page.js';

/** In ems: text is in the bar's line within the first, a term centred on it within the second, and may overlap it by the third. */
const [CLEAR, CENTRED, KERNING] = [0.25, 0.2, 0.1];
const TERM = /^[\p{L}\d]{1,4}$/u;
/** In points: the bar under four digits of large type. */
const LONGEST_BAR = 40;
/** In ems: how far the middle of a term may be from the bar, and how far the bar may reach past it. */
const [REACH, OVERHANG] = [1, 0.8];

function termAt(bar: Box, side: -1 | 1, terms: readonly Run[]): Run | undefined {
  return terms.find((term) => {
    const distance = (side * (middleOf(term) - middleOf(bar))) / term.size;
    return distance > CLEAR && distance < REACH && Math.abs(centreOf(term) - centreOf(bar)) < CENTRED * term.size;
  });
}

/** A sum's line also has figures above and below it, but no text runs up to its ends. */
function lineThrough(bar: Box, runs: readonly Run[]): Run | undefined {
  return runs.find((run) => {
    const gap = Math.max(run.left - bar.right, bar.left - run.right);
    return gap > -KERNING * run.size && gap < run.size && Math.abs(middleOf(run) - middleOf(bar)) < CLEAR * run.size;
  });
}

/** Writes a stacked fraction as `3/4`, in the line that it belongs to. */
export function withFractions(page: Page): Page {
  const bars = page.rules?.filter((rule) => widthOf(rule) < LONGEST_BAR && widthOf(rule) > heightOf(rule)) ?? [];
  const terms =
    bars.length > 0
      ? page.runs.filter((run) => run.angle === 0 && widthOf(run) < LONGEST_BAR && TERM.test(run.text))
      : [];
  const used = new Set<Box>();
  const fractions: Run[] = [];
  for (const bar of bars) {
    const over = termAt(bar, -1, terms);
    const under = over && termAt(bar, 1, terms);
    if (!over || !under || used.has(over) || used.has(under)) continue;
    const fits = widthOf(bar) < Math.max(widthOf(over), widthOf(under)) + OVERHANG * over.size;
    const line = fits ? lineThrough(bar, page.runs) : undefined;
    if (!line) continue;
    // The space keeps a whole number before it from reading as part of the numerator.
    fractions.push({
      ...line,
      left: bar.left,
      right: bar.right,
      text: ` ${over.text}/${under.text}`,
      spaces: undefined,
    });
    used.add(bar).add(over).add(under);
  }
  if (used.size === 0) return page;
  const isLeft = (box: Box): boolean => !used.has(box);
  return { ...page, runs: [...page.runs.filter(isLeft), ...fractions], rules: page.rules?.filter(isLeft) };
}
