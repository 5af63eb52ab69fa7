import type { Block } from '../../../model/index.js';
import type { ReadContext, BlockResult } from '../../../types.js';
import { pictureStore } from '../../office/art-pictures.js';
import type { StreamOf } from '../../office/compound-reader.js';
import { Cursor } from '../../office/cursor.js';
import { encryptedDocument } from '../../office/encrypted.js';
import { Margins } from '../../office/margins.js';
import { ART, childRecords, recordAt, recordsIn, type ArtRecord } from '../../office/office-art.js';
import { paragraphBlocks } from '../../office/paragraphs.js';
import { deckBlocks, shapeBlocks, type Shape, type Slide } from '../deck.js';
import { RECORD, stringIn } from './records.js';
import { shapesOf } from './shapes.js';

type Live = (persistId: number) => ArtRecord | undefined;

interface ListedPage {
  id: number;
  /** Undefined when the file has lost it. */
  record: ArtRecord | undefined;
  outline: ArtRecord[][];
}

const ENCRYPTED_TOKEN = 0xf3d1c4df;
const LIST = { slides: 0, masters: 1, notes: 2 };
const HIDDEN_FLAG = 0x4;
const FOOTER_STRING = 2;
const SLIDE_ATOM = { master: 12, notes: 16, flags: 20 };
const SHOWS_MASTER_SHAPES = 0x1;
/** A deck saved for both PowerPoint 95 and 97 keeps the newer form here. */
const DUAL_STORAGE = 'PP97_DUALSTORAGE/';

/** Each save appends what changed, so the stream also holds old and deleted slides; only the newest of each counts. */
function liveRecords(stream: Buffer, lastEdit: number): Live {
  const offsets = new Map<number, number>();
  for (let at = lastEdit, previous = Infinity; at > 0 && at < previous;) {
    const edit = recordAt(stream, at).data;
    const directory = new Cursor(recordAt(stream, edit.readUInt32LE(12)).data);
    while (directory.hasMore) {
      const entry = directory.read(4);
      for (let index = 0; index < entry >>> 20 && directory.hasMore; index++) {
        const [id, offset] = [(entry & 0xfffff) + index, directory.read(4)];
        if (!offsets.has(id)) offsets.set(id, offset);
      }
    }
    [previous, at] = [at, edit.readUInt32LE(8)];
  }
  return (persistId) => (offsets.has(persistId) ? recordAt(stream, offsets.get(persistId)!) : undefined);
}

function listedPages(document: ArtRecord, instance: number, live: Live): ListedPage[] {
  const list = childRecords(document).find(
    (record) => record.type === RECORD.slideList && record.instance === instance,
  );
  const pages: ListedPage[] = [];
  for (const atom of childRecords(list)) {
    if (atom.type === RECORD.slidePersist) {
      pages.push({ id: atom.data.readUInt32LE(12), record: live(atom.data.readUInt32LE(0)), outline: [] });
    } else if (atom.type === RECORD.textHeader) pages.at(-1)?.outline.push([atom]);
    else pages.at(-1)?.outline.at(-1)?.push(atom);
  }
  return pages;
}

function openDeck(streamOf: StreamOf): { stream: Buffer; lastEdit: number } {
  const folder = streamOf(`${DUAL_STORAGE}Current User`).length > 0 ? DUAL_STORAGE : '';
  const [user, stream] = [streamOf(`${folder}Current User`), streamOf(`${folder}PowerPoint Document`)];
  if (!user.length || !stream.length) throw new Error('the file has no presentation stream');
  if (!folder && streamOf('Text_Content').length > 0) throw new Error('the file is older than PowerPoint 97');
  const currentUser = recordAt(user, 0).data;
  if (currentUser.readUInt32LE(4) === ENCRYPTED_TOKEN || streamOf('EncryptedSummary').length > 0)
    throw encryptedDocument();
  return { stream, lastEdit: currentUser.readUInt32LE(8) };
}

const slideAtomOf = ({ record }: ListedPage): Buffer | undefined => recordsIn(record, RECORD.slideAtom)[0]?.data;

function shownMasterOf(page: ListedPage): number | undefined {
  const atom = slideAtomOf(page);
  return atom && atom.readUInt16LE(SLIDE_ATOM.flags) & SHOWS_MASTER_SHAPES
    ? atom.readUInt32LE(SLIDE_ATOM.master)
    : undefined;
}

const plainBlocks = (text: string): Block[] => paragraphBlocks([{ text: text.replaceAll('\r', '\n') }]);

export function readPpt(streamOf: StreamOf, { options }: ReadContext): BlockResult {
  const { stream, lastEdit } = openDeck(streamOf);
  const live = liveRecords(stream, lastEdit);
  const document = live(recordAt(stream, lastEdit).data.readUInt32LE(16));
  if (!document) throw new Error('the list of slides is missing from the file');
  const urls = new Map(
    recordsIn(document, RECORD.hyperlink).map((link) => [
      recordsIn(link, RECORD.hyperlinkAtom)[0]?.data.readUInt32LE(0) ?? 0,
      stringIn(link, 1),
    ]),
  );
  const fonts = new Map(
    recordsIn(document, RECORD.font).map(({ instance, data }) => [instance, data.toString('utf16le').split('\0')[0]!]),
  );
  const pictures = pictureStore(
    () => document,
    () => streamOf('Pictures'),
  );
  const margins = new Margins();
  const shapesOn = ({ record, outline }: ListedPage, pageMargins: Margins, isMaster = false): Shape[] =>
    shapesOf(recordsIn(record, ART.group)[0], { outline, urls, fonts, pictures, margins: pageMargins, isMaster });

  const notesPages = listedPages(document, LIST.notes, live);
  const pages = listedPages(document, LIST.slides, live);
  for (const footers of [document, ...pages.map(({ record }) => record)].flatMap((owner) =>
    recordsIn(owner, RECORD.headersFooters),
  )) {
    margins.runningText('Footer', plainBlocks(stringIn(footers, FOOTER_STRING)));
  }
  const slides = pages.map((page, index): Slide => {
    const notesId = slideAtomOf(page)?.readUInt32LE(SLIDE_ATOM.notes);
    const notes = notesPages.find(({ id }) => id === notesId);
    if (!page.record) throw new Error('a slide is missing from the file');
    if (notes && !notes.record) margins.warnings.add(`The notes of slide ${index + 1} could not be read.`);
    return {
      shapes: shapesOn(page, margins),
      hidden: ((recordsIn(page.record, RECORD.slideShowInfo)[0]?.data[10] ?? 0) & HIDDEN_FLAG) > 0,
      notes: notes ? shapeBlocks(shapesOn(notes, new Margins())) : [],
      comments: recordsIn(page.record, RECORD.comment).map((comment) => ({
        author: stringIn(comment, 0),
        blocks: plainBlocks(stringIn(comment, 1)),
      })),
    };
  });
  const shown = new Set(pages.map(shownMasterOf));
  for (const master of listedPages(document, LIST.masters, live).filter(({ id }) => shown.has(id)))
    margins.runningText('Footer', shapeBlocks(shapesOn(master, new Margins(), true)));
  const sides = new Cursor(recordsIn(document, RECORD.documentAtom)[0]?.data ?? Buffer.alloc(0));
  return deckBlocks(slides, { width: sides.read(4), height: sides.read(4) }, margins, options);
}
