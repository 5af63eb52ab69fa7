// Pages as a source delivers them, for testing the stages of the layout without a PDF.
import { layOutPages } from '#lib/documents/formats/pdf/layout/lay-out.js';
import { plainText } from '#lib/documents/model/index.js';
import { writeMarkdown } from '#lib/documents/writers/markdown.js';

/** Every character is half an em wide. A negative `x` is where the text ends. */
export function run(x, baseline, text, { size = 10, ...style } = {}) {
  const width = (text.length * size) / 2;
  const left = x < 0 ? -x - width : x;
  const box = { left, right: left + width, top: baseline - 0.8 * size, bottom: baseline + 0.2 * size };
  return { text, ...box, size, font: 'Sans', bold: false, monospace: false, angle: 0, ...style };
}

export const row = (xs, y, cells, style) =>
  cells.flatMap((text, column) => (text ? run(xs[column], y, text, style) : []));
export const rows = (xs, y, table, pitch = 16) => table.flatMap((cells, index) => row(xs, y + pitch * index, cells));
export const across = (y, left = 50, right = 550) => ({ left, right, top: y, bottom: y });
export const down = (x, top, bottom) => ({ left: x, right: x, top, bottom });
export const grid = (xs, ys) => [
  ...ys.map((y) => across(y, xs[0], xs.at(-1))),
  ...xs.map((x) => down(x, ys[0], ys.at(-1))),
];
export const shape = (left, top, width, height, look) => ({
  left,
  top,
  right: left + width,
  bottom: top + height,
  form: 'box',
  outlined: false,
  ...look,
});

export const pageOf = (runs, drawn = {}, number = 1) => ({
  number,
  width: 612,
  height: 792,
  runs: runs.flat(),
  ...drawn,
});
export const markdownOf = (...pages) => writeMarkdown(layOutPages(pages, {}).blocks);

/** The cells of each table on the pages. */
export function tablesOf(...pages) {
  const tables = layOutPages(pages, {}).blocks.filter(({ type }) => type === 'table');
  return tables.map((table) => [...table.rows].map(({ cells }) => cells.map(plainText)));
}
