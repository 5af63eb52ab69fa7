import {
  formulaSpan,
  labelled,
  lazyPicture,
  oneLine,
  paragraph,
  pictureSpan,
  table,
  type Block,
} from '../../model/index.js';
import { commentLabel } from '../office/margins.js';
import type { Box } from '../office/reading-order.js';
import { general } from '../sheets/number-format.js';
import { shapeBlocks, type Shape } from '../slides/deck.js';
import { dateText } from './cell-values.js';
import { isFirstVisit, type IworkDocument } from './document.js';
import { TYPE, type Stored } from './object-store.js';
import type { Message } from './protobuf.js';
import { tableBlocks } from './table.js';
import { commentsOf } from './text.js';

/** An object holds its base class in its first field. This is how far down the one common to all lies. */
const BASE_DEPTH = new Map([
  [TYPE.shape, 2],
  [TYPE.keynotePlaceholder, 3],
  [TYPE.commentShape, 3],
  [TYPE.inlineTable, 2],
]);
const DRAWABLE = { geometry: 1, comment: 6, description: 8, title: 10, caption: 11 };
const SHAPE = { oldText: 2, flow: 3, text: 4 };
const IMAGE = { data: 11, oldEquation: 100, equation: 103 };
const CHART = { content: 10_000, grid: 7 };
const GRID = { rowNames: 1, columnNames: 2, rows: 3 };
const GRID_VALUE = { number: 1, date: 4 };
const PLACEHOLDER_KIND = { field: 2, slideNumber: 1 };
const GROUP_CHILDREN = 2;
/** The field that says whether a title or a caption is switched off lies this far after it. */
const HIDDEN_LABEL_OFFSET = 2;

const baseOf = ({ type, message }: Stored): Message | undefined =>
  message.message(...Array<number>(BASE_DEPTH.get(type) ?? 1).fill(1));

function boxOf(drawable: Stored): Box | undefined {
  const geometry = baseOf(drawable)?.message(DRAWABLE.geometry);
  const [x, y, width, height] = [1, 2].flatMap((field) => [1, 2].map((axis) => geometry?.message(field)?.real(axis)));
  return x === undefined || y === undefined ? undefined : { x, y, width: width ?? 0, height: height ?? 0 };
}

export function tableModelOf({ store }: IworkDocument, { type, message }: Stored): Stored | undefined {
  if (type !== TYPE.table && type !== TYPE.inlineTable) return undefined;
  return store.follow(type === TYPE.table ? message : message.message(1), 2);
}

function shapeText(document: IworkDocument, shape: Message | undefined): Block[] {
  const { store } = document;
  // Text boxes that are linked share one text, which the first of them gives.
  const shared = store.follow(store.follow(shape, SHAPE.flow)?.message, 1);
  return document.textBlocks(shared ?? store.follow(shape, SHAPE.text) ?? store.follow(shape, SHAPE.oldText));
}

function chartBlocks(chart: Message): Block[] {
  const grid = chart.message(CHART.content, CHART.grid);
  if (!grid) return [];
  const names = grid.buffers(GRID.rowNames).map(String);
  const shown = (value: Message): string => {
    const [number, date] = [value.real(GRID_VALUE.number), value.real(GRID_VALUE.date)];
    return number !== undefined ? general(number) : date !== undefined ? dateText(date) : '';
  };
  const rows = grid.messages(GRID.rows).map((row, index) => [names[index] ?? '', ...row.messages(1).map(shown)]);
  return [...paragraph('Chart'), ...table([['', ...grid.buffers(GRID.columnNames).map(String)], ...rows])];
}

function imageBlocks(document: IworkDocument, image: Stored): Block[] {
  const equation = image.message.string(IMAGE.equation) ?? image.message.string(IMAGE.oldEquation);
  if (equation) return paragraph([formulaSpan(oneLine(equation), true)]);
  const picture = lazyPicture(() => document.pictureBytes(image.message.message(IMAGE.data)?.number(1)));
  return paragraph([pictureSpan(baseOf(image)?.string(DRAWABLE.description), picture)]);
}

function ownBlocks(document: IworkDocument, drawable: Stored): Block[] {
  const { type, message } = drawable;
  const model = tableModelOf(document, drawable);
  if (model) return tableBlocks(document, model);
  switch (type) {
    case TYPE.shape:
      return shapeText(document, message);
    case TYPE.keynotePlaceholder:
      return message.number(PLACEHOLDER_KIND.field) === PLACEHOLDER_KIND.slideNumber
        ? []
        : shapeText(document, message.message(1));
    case TYPE.commentShape:
      return commentBlocks(document, document.store.follow(message, 2));
    case TYPE.group:
      return shapeBlocks(shapesOf(document, document.store.followAll(message, GROUP_CHILDREN)));
    case TYPE.image:
      return imageBlocks(document, drawable);
    case TYPE.chart:
      return chartBlocks(message);
    case TYPE.line:
      return [];
  }
  const what =
    type === TYPE.movie
      ? 'A film or a recording'
      : 'An object of a kind that is not read, such as a table of contents,';
  document.margins.warnings.add(`${what} was left out.`);
  return [];
}

function commentBlocks(document: IworkDocument, stored: Stored | undefined): Block[] {
  return commentsOf(document, stored).flatMap((comment) => labelled(commentLabel(comment), comment.blocks));
}

/** What a text box, table, picture or chart says, with its title, caption and comments. */
export function drawableBlocks(document: IworkDocument, drawable: Stored | undefined): Block[] {
  if (!isFirstVisit(document, drawable)) return [];
  const own = ownBlocks(document, drawable);
  // The fields of an unknown kind of object may mean anything.
  if (!Object.values(TYPE).includes(drawable.type)) return own;
  const base = baseOf(drawable);
  const label = (field: number): Block[] => {
    const stored = document.store.follow(base, field);
    return stored?.type === TYPE.caption && !base?.number(field + HIDDEN_LABEL_OFFSET)
      ? shapeText(document, stored.message.message(1))
      : [];
  };
  const comments = commentBlocks(document, document.store.follow(base, DRAWABLE.comment));
  return [...label(DRAWABLE.title), ...own, ...label(DRAWABLE.caption), ...comments];
}

export function shapesOf(document: IworkDocument, drawables: Stored[]): Shape[] {
  return drawables.map((drawable) => {
    const blocks = drawableBlocks(document, drawable);
    return { blocks, box: blocks.length > 0 ? boxOf(drawable) : undefined };
  });
}
