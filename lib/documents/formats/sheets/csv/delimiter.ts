import { csvRecords } from './records.js';

/** In order of preference at a tie: a comma is the likeliest to be part of the data, as in `1,5;2,5`. */
const DELIMITERS = ['\t', ';', '|', ','];
const SAMPLE_CHARACTERS = 64 * 1024;
const DECIMAL_COMMA_COLUMN = /^[^,\n]*\p{L}[^,\n]*\n(?:-?[\d.]+(?:,\d+)?(?: ?[%\p{Sc}])?(?:\n+|$))+$/u;

/** From 0 to 1: how many records the delimiter splits, how evenly, and without cutting into quoted fields. */
function fitOf(sample: string, delimiter: string): number {
  const records = [...csvRecords(sample, delimiter)]
    .map(({ fields }) => fields)
    .filter((fields) => fields.join('').trim());
  const split = records.filter(({ length }) => length > 1);
  const countByWidth = new Map<number, number>();
  for (const { length } of split) countByWidth.set(length, (countByWidth.get(length) ?? 0) + 1);
  const torn = split.filter((fields) => fields.some((field) => /^"[^"]*$|"[,;|\t]|[,;|\t]"/.test(field))).length;
  return (split.length + Math.max(0, ...countByWidth.values()) - torn / 2) / (2 * Math.max(records.length, 1));
}

/** `expected` is what the file's name suggests; it decides only where the text does not. */
export function detectDelimiter(text: string, expected: string): string {
  const lastLineEnd = text.length > SAMPLE_CHARACTERS ? text.lastIndexOf('\n', SAMPLE_CHARACTERS) : -1;
  const sample = text.slice(0, lastLineEnd > 0 ? lastLineEnd : SAMPLE_CHARACTERS);
  // Where the comma is the decimal mark, a lone column of figures is saved without quotes.
  if (DECIMAL_COMMA_COLUMN.test(sample)) return ';';
  const fits = DELIMITERS.map((delimiter) => ({ delimiter, fit: fitOf(sample, delimiter) }));
  const best = fits.reduce((a, b) => (b.fit > a.fit ? b : a));
  // A long preamble lowers the fit of the true delimiter, but then the last lines all hold it.
  const closesSample = sample
    .trimEnd()
    .split('\n')
    .slice(-2)
    .every((line) => line.includes(best.delimiter));
  return best.fit >= 0.5 || closesSample ? best.delimiter : expected;
}
