import { lastOf, stretches } from './statistics.js';

/** Such as `page 3` or `pages 1-4, 7`. */
export function pageList(numbers: readonly number[]): string {
  const sorted = numbers.toSorted((a, b) => a - b);
  const ranges = stretches(sorted, (number, previous) => number === previous + 1);
  const list = ranges.map((range) => (range.length > 2 ? `${range[0]}-${lastOf(range)}` : range.join(', ')));
  return `${numbers.length > 1 ? 'pages' : 'page'} ${list.join(', ')}`;
}
