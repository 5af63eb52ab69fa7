// The amounts of one page vouch for each other, where a decimal mark is too faint to be sure of.
import type { Run } from '../../formats/pdf/layout/page.js';
import { share } from '../../formats/pdf/layout/statistics.js';
import type { Word } from './words.js';

const AMOUNT = /^[^\d.,]*\d+[.,]\d\d[^\d.,]*$/;
/** It takes this many amounts, and this share of them, to set a pattern. */
const LEAST_AMOUNTS = 4;
const MOST_OF = 0.6;

/** A blurred point looks like a comma. Where most amounts have one mark, the doubtful others are given it too. */
export function unifyDecimalMarks(words: readonly Word[]): void {
  const amounts = words.filter(({ text }) => AMOUNT.test(text));
  const usual = ['.', ','].find((mark) => share(amounts, ({ text }) => text.includes(mark)) >= MOST_OF);
  if (!usual || amounts.length < LEAST_AMOUNTS) return;
  for (const word of amounts) if (word.hasDoubtfulMark) word.text = word.text.replace(/[.,]/, usual);
}

/** Bare digits right above or below an amount, in a column of amounts, may have lost their point. */
export function amountsWithoutMark(runs: readonly Run[]): string[] {
  const isSuspect = (run: Run): boolean => {
    const column = runs.filter((other) => Math.abs(other.right - run.right) < run.size && /\d/.test(other.text));
    const amounts = column.filter(({ text }) => AMOUNT.test(text));
    const isAmong = amounts.some(({ top }) => Math.abs(top - run.top) < 3 * run.size);
    return isAmong && amounts.length >= Math.max(LEAST_AMOUNTS, MOST_OF * column.length);
  };
  return runs.filter((run) => /^\d{1,4}[ :]?\d\d$/.test(run.text) && isSuspect(run)).map(({ text }) => text);
}
