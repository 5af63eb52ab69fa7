import { shareLine } from '../fragments.js';
import { middleOf, type Page, type Run } from '../page.js';

const DASHES = /^[-=─━═]{4}[-=─━═+ ]*$/;
/** More than this on a page are a drawing in characters. */
const MOST_LINES = 200;

/** Tills and old accounting programs rule their tables with lines of dashes. */
export function withTypedRules(page: Page): Page {
  const dashes = page.runs.filter((run) => run.angle === 0 && DASHES.test(run.text));
  if (dashes.length === 0 || dashes.length > MOST_LINES || dashes.length === page.runs.length) return page;
  const isAlone = (line: Run): boolean => page.runs.every((run) => !shareLine(run, line) || DASHES.test(run.text));
  const typed = new Set(dashes.filter(isAlone));
  const rules = [...typed].map((run) => ({
    left: run.left,
    right: run.right,
    top: middleOf(run),
    bottom: middleOf(run),
  }));
  return { ...page, runs: page.runs.filter((run) => !typed.has(run)), rules: [...(page.rules ?? []), ...rules] };
}
