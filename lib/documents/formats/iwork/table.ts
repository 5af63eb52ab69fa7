import {
  cellContent,
  flatten,
  gridTable,
  paragraph,
  type Block,
  type GridCell,
  type Inline,
} from '../../model/index.js';
import { MAX_COLUMNS, MAX_ROWS } from '../sheets/address.js';
import { Workbook, type Sheet } from '../sheets/workbook.js';
import { CELL_TYPE, dateText, durationText, numberText, readCell, type Cell } from './cell-values.js';
import type { IworkDocument } from './document.js';
import type { Stored } from './object-store.js';
import type { Message } from './protobuf.js';
import { commentsOf } from './text.js';

const MODEL = { data: 4, name: 8, showsName: 22 };
// prettier-ignore
const DATA = { rowHeaders: 1, columnHeaders: 2, tiles: 3, strings: 4, tileRows: 9, oldFormats: 11, merges: 13, richTexts: 17, comments: 19, formats: 22 };
const LIST = { entries: 3, segments: 4 };
const LIST_ENTRY = { key: 1, string: 3, format: 6, richText: 9, comment: 10 };
const TILE_ROWS = 5;
const ROW = { index: 1, oldCells: 3, oldOffsets: 4, cells: 6, offsets: 7, hasWideOffsets: 8 };
const HEADER = { list: 2, index: 1, isHidden: 3 };
const ROWS_IN_A_TILE = 256;
const NO_CELL = 0xffff;

export const tableName = (model: Stored): string => model.message.string(MODEL.name) ?? '';

/** The rows of a table, each with its number from 0. They are kept in tiles of a few hundred. */
function* rowsOf({ store }: IworkDocument, data: Message): Generator<[number, Message]> {
  const starts = new Map(
    data
      .message(DATA.tileRows)
      ?.messages(1)
      .map((node) => [node.number(2), node.number(1)]),
  );
  const tiles = data.message(DATA.tiles);
  for (const entry of tiles?.messages(1) ?? []) {
    const id = entry.number(1) ?? 0;
    const first = starts.get(id) ?? id * (tiles!.number(2) || ROWS_IN_A_TILE);
    const tile = store.follow(entry, 2);
    if (!tile) throw new Error('a part of a table is missing');
    for (const row of tile.message.messages(TILE_ROWS)) yield [first + (row.number(ROW.index) ?? 0), row];
  }
}

function cellReader(document: IworkDocument, data: Message): (cell: Cell, isOld: boolean) => Inline {
  const { store } = document;
  const [strings, richTexts, formats, oldFormats] = [DATA.strings, DATA.richTexts, DATA.formats, DATA.oldFormats].map(
    (field) => listOf(document, data, field),
  );
  const richContent = new Map<number | undefined, Inline>();
  return ({ type, number = 0, seconds = 0, string, richText, format }, isOld) => {
    switch (type) {
      case CELL_TYPE.number:
      case CELL_TYPE.currency:
        return numberText(number, (isOld ? oldFormats : formats)!.get(format)?.message(LIST_ENTRY.format));
      case CELL_TYPE.text:
        return strings!.get(string)?.string(LIST_ENTRY.string) ?? '';
      case CELL_TYPE.date:
        return dateText(seconds);
      case CELL_TYPE.boolean:
        return number > 0 ? 'TRUE' : 'FALSE';
      case CELL_TYPE.duration:
        return durationText(number);
      case CELL_TYPE.error:
        return '#ERROR!';
      case CELL_TYPE.richText: {
        const storage = store.follow(store.follow(richTexts!.get(richText), LIST_ENTRY.richText)?.message, 1);
        if (!richContent.has(richText)) richContent.set(richText, cellContent(document.textBlocks(storage)));
        return richContent.get(richText)!;
      }
      default:
        return '';
    }
  };
}

function listOf({ store }: IworkDocument, data: Message, field: number): Map<number | undefined, Message> {
  const list = store.follow(data, field)?.message;
  const parts = [list, ...store.followAll(list, LIST.segments).map(({ message }) => message)];
  const entries = parts.flatMap((part) => part?.messages(LIST.entries) ?? []);
  return new Map(entries.map((entry) => [entry.number(LIST_ENTRY.key), entry]));
}

function addLayout({ store }: IworkDocument, data: Message, sheet: Sheet): void {
  // A position or a size is a row in the low half of four bytes, and a column in the high half.
  const halves = (packed: Buffer = Buffer.alloc(4)): [number, number] => [
    packed.readUInt16LE(0),
    packed.readUInt16LE(2),
  ];
  for (const range of store.follow(data, DATA.merges)?.message.messages(1) ?? []) {
    const [[top, left], [height, width]] = [halves(range.message(1)?.bytes(1)), halves(range.message(2)?.bytes(1))];
    if (height && width) sheet.merge({ top, left, bottom: top + height - 1, right: left + width - 1 });
  }
  const hiddenIn = (bucket: Stored | undefined): number[] =>
    (bucket?.message.messages(HEADER.list) ?? []).flatMap((one) =>
      one.number(HEADER.isHidden) ? (one.number(HEADER.index) ?? 0) : [],
    );
  for (const row of store.followAll(data.message(DATA.rowHeaders), 2).flatMap(hiddenIn)) sheet.hiddenRows.add(row);
  for (const column of hiddenIn(store.follow(data, DATA.columnHeaders))) sheet.hideColumns(column, column);
}

/** Puts a table's values, as they were last calculated, on a sheet. */
export function fillSheet(document: IworkDocument, model: Stored, sheet: Sheet): void {
  const data = model.message.message(MODEL.data);
  if (!data) throw new Error('a table has no cells');
  const contentOf = cellReader(document, data);
  const comments = listOf(document, data, DATA.comments);
  for (const [row, stored] of rowsOf(document, data)) {
    const isOld = !stored.has(ROW.cells);
    const [cells, offsets] = [
      stored.bytes(isOld ? ROW.oldCells : ROW.cells),
      stored.bytes(isOld ? ROW.oldOffsets : ROW.offsets),
    ];
    if (!cells || !offsets || row >= MAX_ROWS) continue;
    const scale = !isOld && stored.number(ROW.hasWideOffsets) ? 4 : 1;
    for (let column = 0; column < Math.min(offsets.length >> 1, MAX_COLUMNS); column++) {
      const offset = offsets.readUInt16LE(column * 2);
      if (offset === NO_CELL) continue;
      const cell = readCell(cells.subarray(offset * scale));
      sheet.setCell(row, column, contentOf(cell, isOld));
      if (cell.comment === undefined) continue;
      for (const { author, blocks } of commentsOf(
        document,
        document.store.follow(comments.get(cell.comment), LIST_ENTRY.comment),
      )) {
        sheet.comments.push({ row, column, author, text: flatten(blocks) });
      }
    }
  }
  addLayout(document, data, sheet);
}

/** A table in a text or on a slide, after its name if that is shown. */
export function tableBlocks(document: IworkDocument, model: Stored): Block[] {
  const sheet = new Workbook().addSheet('');
  fillSheet(document, model, sheet);
  const notes = sheet.comments.map(({ author, text }) => document.margins.comment({ author, blocks: paragraph(text) }));
  const name = model.message.number(MODEL.showsName) ? tableName(model) : '';
  return [...paragraph(name), ...gridTable(gridOfSheet(sheet)), ...paragraph(notes)];
}

function gridOfSheet(sheet: Sheet): GridCell[][] {
  const positions = new Map(sheet.rows.map(({ index }, position) => [index, position]));
  const grid = sheet.rows.map((): GridCell[] => []);
  for (const { row, column, content } of sheet.cellsIn({ top: 0, left: 0, bottom: MAX_ROWS, right: MAX_COLUMNS })) {
    const { bottom, right } = sheet.merges.inRow(row)?.get(column) ?? { bottom: row, right: column };
    for (let covered = row; covered <= bottom; covered++) {
      const cells = grid[positions.get(covered) ?? -1] ?? [];
      for (let at = column; at <= Math.min(right, MAX_COLUMNS); at++) {
        cells[at] = covered > row ? 'above' : at > column ? 'left' : paragraph(content);
      }
    }
  }
  return grid.map((cells) => Array.from(cells, (cell) => cell ?? []));
}
