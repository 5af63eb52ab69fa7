import { gridOf, gridTable, paragraph, plainText } from '../../model/index.js';
import type { Block, GridCell, SpanningCell } from '../../model/index.js';
import { numberedCode } from './code.js';
import { attribute, childrenNamed, findTag, isElement, rawText, walk, type Element } from './dom.js';
import type { Flow } from './flow.js';
import { isHidden, isLeftOut } from './hidden.js';
import type { PageStyles } from './page-styles.js';
import { iconInCell } from './pictures.js';
import { scopeInside, scopeWithin, type Scope } from './scope.js';

interface SourceRow {
  row: Element;
  cells: Element[];
}

const CELL_ROLE = /^(?:cell|gridcell|columnheader|rowheader)$/;
const AMOUNT = /^[\s($€£¥−-]*\d[\d.,\s]*[)%\s]*$/;

function tagRows(table: Element): SourceRow[][] {
  return ['thead', 'tbody', 'tfoot']
    .flatMap((name) => childrenNamed(table, name))
    .map((group) => childrenNamed(group, 'tr').map((row) => ({ row, cells: childrenNamed(row, 'td', 'th') })));
}

function outermost(root: Element, test: (element: Element) => boolean): Element[] {
  return [...walk(root, (element) => !test(element))].filter((node): node is Element => isElement(node) && test(node));
}

/** The rows of a table that is made of other elements, by ARIA's roles or by CSS. None if it holds any other text. */
function styledRows(table: Element, styles: PageStyles): SourceRow[][] {
  const isRow = (element: Element): boolean =>
    attribute(element, 'role') === 'row' || styles.of(element).display === 'table-row';
  const isCell = (element: Element): boolean =>
    CELL_ROLE.test(attribute(element, 'role') ?? '') || styles.of(element).display === 'table-cell';
  const rows = outermost(table, isRow).map((row) => ({ row, cells: outermost(row, isCell) }));
  const length = (element: Element): number => rawText(element).replace(/\s/g, '').length;
  const inCells = rows.flatMap(({ cells }) => cells).reduce((sum, cell) => sum + length(cell), 0);
  return rows.some(({ cells }) => cells.length > 1) && inCells === length(table) ? [rows] : [];
}

/** Mail and older pages use tables to place things; forcing those into one row would bury their structure. */
function isLayout(table: Element, rows: Element[][]): boolean {
  const role = attribute(table, 'role') ?? '';
  if (/^(?:presentation|none)$/.test(role) || (rows.length === 0 && table.tagName !== 'table')) return true;
  if (/table|grid/.test(role) || childrenNamed(table, 'thead', 'caption').length > 0) return false;
  if (rows.some((cells) => cells.some(({ tagName }) => tagName === 'th'))) return false;
  const wideRows = rows.filter((cells) => cells.length > 1).length;
  if (wideRows > 1) return false;
  if (table.tagName !== 'table' || (rows.length === 1 && wideRows === 0)) return true;
  return findTag(table, /^(?:table|h[1-6]|pre|blockquote)$/) !== undefined;
}

function span(cell: Element, name: string, ariaName: string): number {
  const written = attribute(cell, name) ?? attribute(cell, ariaName);
  if (written === undefined) return 1;
  const value = Number.parseInt(written, 10);
  return value >= 0 ? value : 1;
}

function readRow({ row, cells }: SourceRow, flow: Flow, outer: Scope): SpanningCell[] {
  const { reading } = outer;
  const style = reading.page.styles.of(row);
  if (isHidden(row, style) && isLeftOut(row, true, reading)) return [];
  const scope = scopeInside(row, style, true, outer);
  return cells.map((cell) => {
    const blocks = reading.blocksOf([cell], flow, scope);
    const isBare = blocks.length === 0 && (cell.attrs.length > 0 || cell.childNodes.some(isElement));
    const icon = isBare && !rawText(cell).trim() && iconInCell(cell, reading);
    // A row span of zero reaches to the end of the group of rows.
    const [columnSpan, rowSpan] = [
      span(cell, 'colspan', 'aria-colspan') || 1,
      span(cell, 'rowspan', 'aria-rowspan') || Infinity,
    ];
    return { blocks: icon ? paragraph([icon]) : blocks, columnSpan, rowSpan };
  });
}

const isAmount = (cell: GridCell | undefined): boolean =>
  Array.isArray(cell) && cell.length === 1 && cell[0]!.type === 'paragraph' && AMOUNT.test(plainText(cell[0].content));

/**
 * Pages line figures up with empty columns and with cells that span them. Such columns go, and an amount is not
 * repeated across its span, where it would be counted twice.
 */
function withoutSpacing(grid: GridCell[][]): GridCell[][] {
  const used = new Set<number>();
  grid.forEach((cells, top) => {
    cells.forEach((cell, column) => {
      if (Array.isArray(cell) && cell.length > 0) used.add(column);
      else if (cell === 'left' && top > 0 && isAmount(cells[column - 1])) {
        for (let at = column; cells[at] === 'left'; at++) cells[at] = [];
      }
    });
  });
  const keep = (cell: GridCell, column: number, cells: GridCell[]): GridCell[] => {
    if (!used.has(column)) return [];
    let origin = column;
    while (cells[origin] === 'left') origin--;
    return used.has(origin) ? [cell] : [[]];
  };
  return grid.map((cells) => (cells.every((_, column) => used.has(column)) ? cells : cells.flatMap(keep)));
}

/** The caption and the table; or nothing if it only places things, and is to be read like any other element. */
export function tableBlocks(table: Element, flow: Flow, scope: Scope): Block[] | undefined {
  const { styles } = scope.reading.page;
  const groups = table.tagName === 'table' ? tagRows(table) : styledRows(table, styles);
  const rows = groups.flat().map(({ cells }) => cells);
  const listing = numberedCode(table, rows, styles);
  if (listing || isLayout(table, rows)) return listing;
  const caption = scope.reading.blocksOf(childrenNamed(table, 'caption'), flow, scope);
  const inner = scopeWithin('cell', scope);
  const grid = groups.flatMap((group) => gridOf(group.map((row) => readRow(row, flow, inner))));
  return [...caption, ...gridTable(withoutSpacing(grid))];
}
