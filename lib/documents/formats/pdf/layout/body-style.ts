import type { BodyStyle } from './blocks.js';
import { characterCount, type Page, widthOf } from './page.js';
import { groupBy, prevailing, sum } from './statistics.js';

/** The share of fixed-width text above which it is the typeface of the document, not of its code. */
const TYPEWRITTEN = 0.85;
/** In points. Tables, labels and notes can outweigh the running text, but come in shorter runs. */
const LONG_RUN = 120;
/** How many long runs it takes to judge by them alone, and to let a rarer size rival the commonest. */
const [ENOUGH_RUNS, MANY_RUNS] = [5, 20];
/** In points: larger type is for headings, however much of it there is. */
const LARGEST_RIVAL = 13;

export function bodyStyleOf(pages: readonly Page[]): BodyStyle {
  const runs = pages.flatMap((page) => page.runs);
  const monospace = characterCount(runs.filter((run) => run.monospace)) > TYPEWRITTEN * characterCount(runs);
  const prose = runs.filter((run) => run.monospace === monospace);
  const long = prose.filter((run) => widthOf(run) > LONG_RUN);
  const sample = long.length >= ENOUGH_RUNS ? long : prose;
  const sizes = [...groupBy(sample, (run) => Math.round(run.size * 2) / 2)]
    .map(([size, own]) => ({ size, width: sum(own, widthOf) }))
    .sort((a, b) => b.width - a.width);
  // Where footnotes or references rival it, the running text is the larger.
  const rivals = sizes.filter(
    ({ size, width }) => width >= (sizes[0]?.width ?? 0) / 2 && long.length >= MANY_RUNS && size < LARGEST_RIVAL,
  );
  return {
    size: Math.max(...[...sizes.slice(0, 1), ...rivals].map(({ size }) => size), 0),
    bold: prevailing(sample, (run) => run.bold) ?? false,
    monospace,
  };
}
