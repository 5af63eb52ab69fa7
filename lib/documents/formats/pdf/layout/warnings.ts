import { pageList } from './page-list.js';
import type { Block } from './blocks.js';
import type { Page } from './page.js';

/** A sentence for each thing that the layout left out or is in doubt about. */
export function warningsOf(pages: readonly Page[], blocksByPage: readonly Block[][]): string[] {
  const warn = (some: readonly Page[], sentence: (where: string) => string): string[] =>
    some.length > 0 ? [sentence(pageList(some.map(({ number }) => number)))] : [];
  return [
    ...warn(
      pages.filter((page) => page.hidesText),
      (where) =>
        `Text that cannot be seen on ${where} was left out: it is invisible, covered, cut off or on a layer that is switched off.`,
    ),
    ...warn(
      pages.filter((_, index) => blocksByPage[index]?.some(({ kind }) => kind === 'lines')),
      (where) =>
        `The columns of a table on ${where} could not be told apart, so its lines are given as they are printed.`,
    ),
  ];
}
