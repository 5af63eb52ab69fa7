import type { Inline } from '../../../../model/index.js';
import {
  baselineOf,
  boundsOf,
  type Box,
  heightOf,
  horizontalOverlap,
  middleOf,
  type Page,
  type Run,
  widthOf,
} from '../page.js';
import { groupBy } from '../statistics.js';
import { wordsOf } from '../words.js';

/** In ems: a line that covers less only touches the text. */
const ONE_LETTER = 0.4;
/** Unicode's own sign for a struck letter. It follows each, so that it survives all later cutting and joining. */
const STROKE = '\u0336';
const STRUCK = /((?:[^\u0336]\u0336+)+(?: (?:[^\u0336]\u0336+)+)*)/u;

/** In ems above the baseline. A lower line underlines; a higher one belongs to the row above. */
const [LOWEST, HIGHEST] = [0.14, 0.52];
/** In ems. A line that reaches further past the text is a border or a grid line that the text happens to lie on. */
const OVERHANG = 1;
const THICKEST = 0.2;

function crosses(rule: Box, run: Run): boolean {
  const height = (baselineOf(run) - middleOf(rule)) / run.size;
  return (
    height > LOWEST &&
    height < HIGHEST &&
    run.angle === 0 &&
    heightOf(rule) < THICKEST * run.size &&
    horizontalOverlap(rule, run) > ONE_LETTER * run.size
  );
}

function struck(run: Run, rules: readonly Box[]): Run {
  const words = wordsOf(run).map((word) => {
    const letters = [...word.text];
    const pitch = widthOf(word) / letters.length;
    const isStruck = (x: number): boolean => rules.some(({ left, right }) => x > left && x < right);
    return letters.map((letter, at) => (isStruck(word.left + (at + 0.5) * pitch) ? letter + STROKE : letter)).join('');
  });
  return { ...run, text: words.join(' ') };
}

export function withStrikeThrough(page: Page): Page {
  const across = page.rules?.filter((rule) => widthOf(rule) > heightOf(rule)) ?? [];
  if (across.length === 0) return page;
  const levels = groupBy(across, (rule) => Math.floor(middleOf(rule)));
  const crossings: { rule: Box; run: Run }[] = [];
  for (const run of page.runs) {
    const baseline = baselineOf(run);
    for (
      let y = Math.floor(baseline - HIGHEST * Math.min(run.size, page.height));
      y < baseline - LOWEST * run.size;
      y++
    )
      for (const rule of levels.get(y) ?? []) if (crosses(rule, run)) crossings.push({ rule, run });
  }
  const strikes = [...groupBy(crossings, ({ rule }) => rule).values()].flatMap((own) => {
    const text = boundsOf(own.map(({ run }) => run));
    return own.filter(
      ({ rule, run }) => Math.max(text.left - rule.left, rule.right - text.right) < OVERHANG * run.size,
    );
  });
  if (strikes.length === 0) return page;
  const byRun = groupBy(strikes, ({ run }) => run);
  const used = new Set(strikes.map(({ rule }) => rule));
  return {
    ...page,
    runs: page.runs.map((run) => {
      const rules = byRun.get(run)?.map(({ rule }) => rule);
      return rules ? struck(run, rules) : run;
    }),
    rules: page.rules?.filter((rule) => !used.has(rule)),
  };
}

export function spansOfStruck(text: string): Inline {
  if (!text.includes(STROKE)) return text;
  return text.split(STRUCK).map((part, index) => ({ text: part.replaceAll(STROKE, ''), strike: index % 2 === 1 }));
}
