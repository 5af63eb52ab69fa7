import { shareLine } from './fragments.js';
import { boundsOf, heightOf, type Page, type Run, widthOf } from './page.js';
import { groupBy, median, share, stretches } from './statistics.js';
import { isNumeric, STARTS_LOWER, wordCount } from './text.js';

/** The share of the page's height that the numbers on court paper run down. */
const MOST_OF_THE_PAGE = 0.7;
const FEWEST_NUMBERS = 5;
/** Court paper numbers this many lines or more down the whole page, whatever stands on them. */
const FULL_PAGE = 20;
/** The share of lines that begin in mid-sentence: prose has more, the entries of a list or table fewer. */
const RUNNING_ON = 0.3;
/** The share of lines that may have a figure of their own beside the number, as every row of a table has. */
const STRAY_FIGURES = 0.2;
/** In ems: numbers in one margin differ by a digit or two. */
const MARGIN_WIDTH = 1.5;

function numberLines(numbers: readonly Run[], page: Page): boolean {
  const own = new Set(numbers);
  const margin = boundsOf(numbers);
  const others = page.runs.filter((run) => !own.has(run) && run.angle === 0);
  const lines = numbers.map((number) => others.filter((run) => shareLine(run, number)).sort((a, b) => a.left - b.left));
  const written = lines.filter((line) => line.length > 0);
  const isOutside = (side: (run: Run) => boolean): boolean => written.every((line) => line.every(side));
  if (!isOutside((run) => run.left > margin.right) && !isOutside((run) => run.right < margin.left)) return false;
  const hasCells = (line: Run[]): boolean =>
    line.some(
      (run, at) =>
        at > 0 && run.left - (line[at - 1]?.right ?? 0) > 2 * run.size && (line[at - 1]?.text.length ?? 0) > 2,
    );
  if (
    written.length === 0 ||
    share(written, (line) => hasCells(line) || line.every(({ text }) => isNumeric(text))) > STRAY_FIGURES
  )
    return false;
  const texts = written.map((line) => line.map(({ text }) => text).join(' '));
  const runsOn = share(texts, (text) => STARTS_LOWER.test(text));
  const isProse = median(texts.map(wordCount)) >= 5 && runsOn >= RUNNING_ON;
  const isCourtPaper =
    numbers.length >= FULL_PAGE &&
    numbers[0]?.text === '1' &&
    heightOf(margin) > MOST_OF_THE_PAGE * page.height &&
    runsOn > 0;
  return isProse || isCourtPaper;
}

/** Leaves out the numbers in the margin that count the lines of a statement, a bill or a manuscript. */
export function withoutLineNumbers(page: Page): Page {
  const integers = page.runs.filter((run) => run.angle === 0 && /^\d{1,4}$/.test(run.text));
  if (integers.length < FEWEST_NUMBERS) return page;
  const margins = stretches(
    integers.sort((a, b) => a.right - b.right),
    (run, _, [first]) => run.right - first.right < MARGIN_WIDTH * run.size + widthOf(run) - widthOf(first),
  );
  const counts = margins.flatMap((margin) =>
    [...groupBy(margin, (run) => Math.round(run.size)).values()].flatMap((same) =>
      stretches(
        same.sort((a, b) => a.top - b.top),
        (run, above) => [1, 5].includes(Number(run.text) - Number(above.text)),
      ),
    ),
  );
  const numbers = new Set(counts.filter((count) => count.length >= FEWEST_NUMBERS && numberLines(count, page)).flat());
  return numbers.size > 0 ? { ...page, runs: page.runs.filter((run) => !numbers.has(run)) } : page;
}
