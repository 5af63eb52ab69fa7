import { firstWhere, packRow, textsOf, usedColumns, type Row } from '../row.js';
import type { Sheet } from '../workbook.js';

/** Rows that belong together: a table, or lines of text such as a title or a note. */
export interface Region {
  kind: 'table' | 'text';
  rows: Row[];
}

/** More single-cell lines than this are a list, not a title. */
const TITLE_LINES = 4;
const SIDE_BY_SIDE_DEPTH = 2;

const isFigure = (text: string): boolean => /\d/.test(text) && !/\p{L}/u.test(text);
const isYear = (text: string): boolean => /^(19|20)\d\d$/.test(text);
const isLine = (row: Row): boolean => row.columns.length === 1;
const isAllWords = (row: Row): boolean => !textsOf(row).some(isFigure);

function looksLikeHeader(row: Row): boolean {
  const figures = textsOf(row).filter(isFigure);
  return !isLine(row) && figures.length !== 1 && figures.every(isYear);
}

function lastRowOf(row: Row, sheet: Sheet): number {
  const merges = sheet.merges.inRow(row.index);
  return merges ? Math.max(...row.columns.map((column) => merges.get(column)?.bottom ?? row.index)) : row.index;
}

/** Cuts at empty rows. A row that a merged cell reaches into is not empty. */
function bandsOf(rows: Row[], sheet: Sheet): Row[][] {
  const bands: Row[][] = [];
  let reach = -Infinity;
  for (const row of rows) {
    if (row.index > reach + 1) bands.push([]);
    bands.at(-1)!.push(row);
    reach = Math.max(reach, lastRowOf(row, sheet));
  }
  return bands;
}

/** How many single-cell rows stand above the table as its title. */
function titleCount(rows: Row[], sheet: Sheet): number {
  const lines = rows.findIndex((row) => !isLine(row));
  if (lines <= 0 || lines > Math.max(TITLE_LINES, rows.length - lines)) return 0;
  const [last, next] = [rows[lines - 1]!, rows[lines]!];
  // A lone heading to the right of an empty corner, or one that reaches down, is part of the table.
  const isHeading = last.columns[0]! > next.columns[0]! && (next.columns.length === 2 || !looksLikeHeader(next));
  const merge = sheet.merges.inRow(last.index)?.get(last.columns[0]!);
  const isGroupHeading = merge && (merge.left > next.columns[0]! || merge.bottom >= next.index);
  return isHeading || isGroupHeading ? lines - 1 : lines;
}

/** The first column of each run of columns that has an empty one before it. */
function stripStarts(rows: Row[], sheet: Sheet): number[] {
  const reaches = new Map(usedColumns(rows).map((column) => [column, column]));
  for (const { index } of rows) {
    for (const [left, { right }] of sheet.merges.inRow(index) ?? []) {
      if (reaches.has(left)) reaches.set(left, Math.max(reaches.get(left)!, right));
    }
  }
  const starts: number[] = [];
  let reach = -Infinity;
  for (const [column, right] of reaches) {
    if (column > reach + 1) starts.push(column);
    reach = Math.max(reach, right);
  }
  return starts;
}

function cutAt(starts: number[], rows: Row[]): Row[][] {
  if (starts.length === 1) return [rows];
  const strips = starts.map((): Row[] => []);
  for (const row of rows) {
    const texts = textsOf(row);
    for (let from = 0; from < texts.length;) {
      const next = firstWhere(starts, (start) => start > row.columns[from]!);
      const to = firstWhere(row.columns, (column) => column >= (starts[next] ?? Infinity));
      strips[next - 1]!.push(packRow(row.index, row.columns.slice(from, to), texts.slice(from, to), row.rich));
      from = to;
    }
  }
  return strips;
}

/** An empty column may be a mere spacer, and cutting there would part figures from their labels: it takes evidence. */
function areSeparateTables(leftStrip: Row[], rightStrip: Row[], sheet: Sheet): boolean {
  const [left, right] = [leftStrip, rightStrip].map((rows) => rows.slice(titleCount(rows, sheet))) as [Row[], Row[]];
  if (left.length < 2 || right.length < 2 || isLine(left[0]!) || !looksLikeHeader(right[0]!)) return false;
  const hasOwnLabels = /\p{L}/u.test(textsOf(right[1]!)[0]!) && !isLine(right[1]!);
  if (hasOwnLabels && textsOf(left[0]!)[0] === textsOf(right[0]!)[0]) return true;
  const startsApart = Math.abs(right[0]!.index - left[0]!.index) > 1;
  const endsApart = left.at(-1)!.index !== right.at(-1)!.index;
  const isUnbroken = right[1]!.index === right[0]!.index + 1;
  return isUnbroken && (hasOwnLabels ? endsApart : startsApart && (endsApart || right[0]!.index > left[0]!.index));
}

function sideBySide(rows: Row[], sheet: Sheet): Row[][] {
  const starts = stripStarts(rows, sheet);
  const strips = cutAt(starts, rows);
  return cutAt(
    starts.filter((_, at) => at === 0 || areSeparateTables(strips[at - 1]!, strips[at]!, sheet)),
    rows,
  );
}

/** Whether the band carries on the table after empty rows, as it does below a subtotal, rather than starting another. */
function continues(table: Row[], columns: Set<number>, band: Row[]): boolean {
  const first = band.find((row) => !isLine(row)) ?? band[0]!;
  if (isLine(first) !== (columns.size === 1) || !usedColumns(band).every((column) => columns.has(column))) return false;
  const last = table.at(-1)!;
  const isNear = band[0]!.index - last.index <= 2;
  if (isLine(first)) return isNear;
  if (!looksLikeHeader(first)) return true;
  // Where nothing is a figure, a header cannot be told from a record, and only a like row just below carries on.
  const isAlike =
    first === band[0] && first.columns.length === last.columns.length && first.packed !== table[0]!.packed;
  return isNear && isAlike && isAllWords(last) && isAllWords(band.at(-1)!);
}

/** Joins the bands of one table, with any section labels that stand between them. */
export function sectionsOf(rows: Row[], sheet: Sheet): Row[][] {
  const sections: Row[][] = [];
  let open: { at: number; columns: Set<number> } | undefined;
  for (const band of bandsOf(rows, sheet)) {
    if (open && continues(sections[open.at]!, open.columns, band)) {
      const table = sections[open.at]!;
      for (const row of [...sections.splice(open.at + 1).flat(), ...band]) table.push(row);
      continue;
    }
    const columns = new Set(usedColumns(band));
    const isLabel = open && open.columns.size > 1 && band.length <= TITLE_LINES && band.every(isLine);
    if (!isLabel) open = { at: sections.length, columns };
    sections.push(band);
  }
  return sections;
}

/** Finds the tables, titles and notes among a sheet's rows, top to bottom and then left to right. */
export function regionsOf(rows: Row[], sheet: Sheet, depth = SIDE_BY_SIDE_DEPTH): Region[] {
  const sections = sectionsOf(rows, sheet);
  return sections.flatMap((section): Region[] => {
    if (section.every(isLine) && section.length <= (sections.length > 1 ? TITLE_LINES : 1)) {
      return [{ kind: 'text', rows: section }];
    }
    const titles = titleCount(section, sheet);
    const body = section.slice(titles);
    const tables = depth > 0 ? sideBySide(body, sheet) : [body];
    const rest: Region[] =
      tables.length > 1
        ? tables.flatMap((table) => regionsOf(table, sheet, depth - 1))
        : [{ kind: 'table', rows: body }];
    return [{ kind: 'text', rows: section.slice(0, titles) }, ...rest];
  });
}
