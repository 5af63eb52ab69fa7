// How each of Apple's three programs arranges the texts, tables and pictures that they have in common.
import { onPage, placed, type Block } from '../../model/index.js';
import type { BlockResult, ConvertOptions } from '../../types.js';
import { workbookBlocks } from '../sheets/layout/workbook-blocks.js';
import { Workbook } from '../sheets/workbook.js';
import { deckBlocks, shapeBlocks, type Slide } from '../slides/deck.js';
import { isFirstVisit, type IworkDocument } from './document.js';
import { shapesOf, tableModelOf } from './drawables.js';
import { TYPE, type Stored } from './object-store.js';
import type { Message } from './protobuf.js';
import { fillSheet, tableName } from './table.js';

const ROOT_ID = 1;
const PAGES = { floating: 3, body: 4 };
const PAGE_GROUP_LAYERS = [2, 4, 3];
const SECTION = { table: 17, masters: [23, 25, 24] };
const MASTER = { Header: 1, Footer: 2 };
const KEYNOTE_SHOW = 2;
const SHOW = { tree: 3, size: 4 };
const NODE = { children: 1, slide: 2, isHidden: 4 };
const SLIDE = { title: 5, drawables: 7, note: 27 };
const SHEET = { name: 1, drawables: 2 };

function readPages(document: IworkDocument, root: Message): BlockResult {
  const { store, margins } = document;
  const body = store.follow(root, PAGES.body);
  const blocks = document.textBlocks(body);
  // The text does not say where its pages end, so boxes that are fixed to a page come after it.
  const floating = (store.follow(root, PAGES.floating)?.message.messages(1) ?? []).flatMap((page): Block[] => {
    const entries = PAGE_GROUP_LAYERS.flatMap((layer) => page.messages(layer));
    const shapes = shapesOf(
      document,
      entries.flatMap((entry) => store.follow(entry, 1) ?? []),
    );
    return placed(shapeBlocks(shapes), onPage((page.number(1) ?? 0) + 1));
  });
  for (const entry of body?.message.message(SECTION.table)?.messages(1) ?? []) {
    const section = store.follow(entry, 2)?.message;
    for (const master of SECTION.masters.map((field) => store.follow(section, field)?.message)) {
      for (const place of ['Header', 'Footer'] as const) {
        for (const text of store.followAll(master, MASTER[place]))
          margins.runningText(place, document.textBlocks(text));
      }
    }
  }
  return margins.around([...blocks, ...floating]);
}

function slidesUnder(document: IworkDocument, node: Stored | undefined): Slide[] {
  if (!isFirstVisit(document, node)) return [];
  const { store } = document;
  const slide = store.follow(node.message, NODE.slide)?.message;
  if (!slide && node.message.has(NODE.slide)) document.margins.warnings.add('A slide is missing from the file.');
  const drawables = store.followAll(slide, SLIDE.drawables);
  const titleId = store.follow(slide, SLIDE.title)?.id;
  const own: Slide = {
    shapes: shapesOf(document, drawables).map((shape, index) => ({
      ...shape,
      isTitle: drawables[index]!.id === titleId,
    })),
    hidden: Boolean(node.message.number(NODE.isHidden)),
    notes: document.textBlocks(store.follow(store.follow(slide, SLIDE.note)?.message, 1)),
    comments: [],
  };
  const children = store.followAll(node.message, NODE.children).flatMap((child) => slidesUnder(document, child));
  return node.message.has(NODE.slide) ? [own, ...children] : children;
}

function readKeynote(document: IworkDocument, root: Message, options: ConvertOptions): BlockResult {
  const show = document.store.follow(root, KEYNOTE_SHOW)?.message;
  if (!show) throw new Error('it has no slides');
  // Older files have one node with the slides under it, and newer ones list the slides.
  const tree = show.message(SHOW.tree);
  const nodes = document.store.followAll(tree, tree?.has(2) ? 2 : 1);
  const size = { width: show.message(SHOW.size)?.real(1) ?? 1, height: show.message(SHOW.size)?.real(2) ?? 1 };
  return deckBlocks(
    nodes.flatMap((node) => slidesUnder(document, node)),
    size,
    document.margins,
    options,
  );
}

/** A sheet of Numbers holds several tables, so each table becomes a sheet, as when Numbers exports to Excel. */
function readNumbers(document: IworkDocument, root: Message, options: ConvertOptions): BlockResult {
  const workbook = new Workbook();
  for (const { type, message } of document.store.followAll(root, 1)) {
    // A form is only another view of a table.
    if (type !== TYPE.sheet) continue;
    const name = message.string(SHEET.name) ?? '';
    const drawables = document.store.followAll(message, SHEET.drawables);
    const models = drawables
      .flatMap((drawable) => tableModelOf(document, drawable) ?? [])
      .filter((model) => isFirstVisit(document, model));
    for (const model of models) {
      fillSheet(document, model, workbook.addSheet(models.length > 1 ? `${name} - ${tableName(model)}` : name));
    }
    const blocks = shapeBlocks(
      shapesOf(
        document,
        drawables.filter((drawable) => !tableModelOf(document, drawable)),
      ),
    );
    const sheet = models.length > 0 ? workbook.sheets.at(-1)! : workbook.addSheet(name);
    if (blocks.length > 0) sheet.drawings.push({ blocks });
  }
  for (const warning of document.margins.warnings) workbook.warnings.add(warning);
  return workbookBlocks(workbook, options);
}

/** The document's first object shows which program made it, whatever the file is called. */
export function readProgram(document: IworkDocument, options: ConvertOptions): BlockResult {
  const root = document.store.get(ROOT_ID);
  if (root?.type === TYPE.pagesDocument) return readPages(document, root.message);
  if (root?.type !== TYPE.document) throw new Error('it holds no document of Pages, Numbers or Keynote');
  return (root.message.has(KEYNOTE_SHOW) ? readKeynote : readNumbers)(document, root.message, options);
}
