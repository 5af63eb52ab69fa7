import { mainPartOf, relationshipsOf, targetOfType } from '../../../containers/office-package.js';
import { child, childElements, textOf, type XmlElement } from '../../../containers/xml.js';
import type { ZipArchive } from '../../../containers/zip-archive.js';
import type { Block } from '../../../model/index.js';
import type { ReadContext, BlockResult } from '../../../types.js';
import { Margins } from '../../office/margins.js';
import { isOn } from '../../office/markup.js';
import { paragraphBlocks } from '../../office/paragraphs.js';
import { drawingPicture, linksOf, orWarning, type PartLinks } from '../../office/part.js';
import { deckBlocks, shapeBlocks, type Slide } from '../deck.js';
import { layoutLoader } from './layouts.js';
import { shapesOf, templateBlocks } from './shapes.js';
import { textBodyBlocks } from './text-body.js';

interface Deck {
  archive: ZipArchive;
  margins: Margins;
  layoutOf: ReturnType<typeof layoutLoader>;
  templates: Set<XmlElement | undefined>;
  authors: Map<string | undefined, string | undefined>;
}

async function readNotes(part: string, { archive, margins }: Deck): Promise<Block[]> {
  const root = await orWarning(margins.warnings, 'The notes page of a slide', () => archive.xml(part));
  const links = await linksOf(archive, part, margins.warnings);
  // The header and date of a notes page belong to the printout, not to the deck.
  return shapeBlocks(shapesOf(child(root, 'cSld', 'spTree'), { links, margins: new Margins() }));
}

/** Both the old plain comments and the threads of Microsoft 365. */
async function readComments(links: PartLinks, { archive, margins, authors }: Deck): Promise<Slide['comments']> {
  const threads: XmlElement[] = [];
  for (const { type, target } of links.relationships.values()) {
    if (type !== 'comments') continue;
    threads.push(...childElements(await orWarning(margins.warnings, 'A comment', () => archive.xml(target)), 'cm'));
  }
  return threads
    .flatMap((comment) => [comment, ...childElements(child(comment, 'replyLst'), 'reply')])
    .map((comment) => ({
      author: authors.get(comment.attributes.authorId),
      date: comment.attributes.dt ?? comment.attributes.created,
      blocks: [
        ...paragraphBlocks([{ text: textOf(child(comment, 'text')) }]),
        ...textBodyBlocks(child(comment, 'txBody'), links),
      ],
    }));
}

async function readSlide(part: string, deck: Deck): Promise<Slide | undefined> {
  const { archive, margins } = deck;
  const [root, links] = await Promise.all([archive.xml(part), linksOf(archive, part, margins.warnings)]);
  if (!root) return undefined;
  const layout = await deck.layoutOf(targetOfType(links.relationships, 'slideLayout'));
  const notesPart = targetOfType(links.relationships, 'notesSlide');
  deck.templates
    .add(layout.layout)
    .add(isOn(layout.layout?.attributes.showMasterSp ?? '1') ? layout.master : undefined);
  const shapes = shapesOf(child(root, 'cSld', 'spTree'), { ...layout, links, margins });
  const backdrop = child(root, 'cSld', 'bg', 'bgPr', 'blipFill');
  const isBackdropOnly = backdrop && shapes.every(({ blocks }) => blocks.length === 0);
  return {
    shapes: isBackdropOnly ? [{ blocks: paragraphBlocks([drawingPicture(links, backdrop)]) }] : shapes,
    hidden: !isOn(root.attributes.show ?? '1'),
    notes: notesPart ? await readNotes(notesPart, deck) : [],
    comments: await readComments(links, deck),
  };
}

/** A slide entry has a plain `id` as well as the prefixed one that names its relationship. */
function relationshipId({ attributes }: XmlElement): string {
  return Object.entries(attributes).find(([name]) => name.endsWith(':id'))?.[1] ?? '';
}

export async function readPptx(archive: ZipArchive, context: ReadContext): Promise<BlockResult> {
  const mainPart = (await mainPartOf(archive)) ?? 'ppt/presentation.xml';
  const [presentation, relationships] = await Promise.all([archive.xml(mainPart), relationshipsOf(archive, mainPart)]);
  if (presentation?.name !== 'presentation') throw new Error('the file has no presentation part');

  const deck: Deck = {
    archive,
    margins: new Margins(),
    layoutOf: layoutLoader(archive),
    templates: new Set(),
    authors: new Map(),
  };
  for (const type of ['commentAuthors', 'authors']) {
    const authors = childElements(await archive.xml(targetOfType(relationships, type) ?? ''));
    for (const { attributes } of authors) deck.authors.set(attributes.id, attributes.name);
  }
  const entries = childElements(child(presentation, 'sldIdLst'), 'sldId');
  const slides: Slide[] = [];
  for (const entry of entries) {
    const part = relationships.get(relationshipId(entry))?.target ?? '';
    const slide = await orWarning(deck.margins.warnings, `Slide ${slides.length + 1}`, () => readSlide(part, deck));
    slides.push(slide ?? { shapes: [], hidden: false, notes: [], comments: [] });
    context.progress(slides.length, entries.length);
  }
  const noLinks: PartLinks = { relationships: new Map(), graphics: new Map() };
  for (const template of deck.templates) deck.margins.runningText('Footer', templateBlocks(template, noLinks));
  const { cx, cy } = child(presentation, 'sldSz')?.attributes ?? {};
  return deckBlocks(slides, { width: Number(cx), height: Number(cy) }, deck.margins, context.options);
}
