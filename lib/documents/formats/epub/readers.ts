import { posix } from 'node:path';
import { ServiceError } from '../../../errors.js';
import { resolvePart } from '../../containers/office-package.js';
import { child, childElements, descendants, textOf, type XmlElement } from '../../containers/xml.js';
import { withZip, type ZipArchive } from '../../containers/zip-archive.js';
import { heading, oneLine, paragraph, type Picture } from '../../model/index.js';
import { decodeMarkup } from '../../text/decode-markup.js';
import type { BlockResult, ReadContext, ReaderTable } from '../../types.js';
import { htmlToBlocks, type HtmlContent } from '../html/html-to-blocks.js';
import { anydocReader } from '../office/anydoc.js';

const DETAILS = { Author: 'creator', Publisher: 'publisher', Date: 'date' };

async function packagePath(archive: ZipArchive): Promise<string> {
  const [rootfile] = descendants(await archive.xml('META-INF/container.xml'), 'rootfile');
  const declared = archive.member(rootfile?.attributes['full-path'] ?? '');
  const found = declared ?? archive.members.find(({ name }) => name.endsWith('.opf'));
  if (!found) throw new Error('the book has no package file');
  return found.name;
}

function frontMatter(book: XmlElement | undefined): BlockResult {
  const values = (name: string): string[] =>
    descendants(child(book, 'metadata'), name)
      .map((element) => oneLine(textOf(element)))
      .filter(Boolean);
  const details = Object.entries(DETAILS).flatMap(([label, name]) => values(name).map((value) => `${label}: ${value}`));
  const title = values('title').join(': ');
  return {
    blocks: [...heading(1, title), ...paragraph(details.join('\n'))],
    metadata: { title, author: values('creator').join('; '), created: values('date')[0] },
  };
}

/** The chapters' member names in reading order. */
function spineOf(book: XmlElement | undefined, folder: string, archive: ZipArchive): string[] {
  const items = childElements(child(book, 'manifest'), 'item');
  const addresses = new Map(items.map(({ attributes }) => [attributes.id, attributes.href]));
  return childElements(child(book, 'spine'), 'itemref').map(({ attributes: { idref } }) =>
    resolvePart(archive, folder, (addresses.get(idref) ?? idref ?? '').split('#')[0]!),
  );
}

/** Books without DRM list their obfuscated fonts here too, so only a listed chapter means encryption. */
async function mustBeUnlocked(archive: ZipArchive, chapters: string[]): Promise<void> {
  const locked = descendants(await archive.xml('META-INF/encryption.xml'), 'CipherReference');
  if (locked.some(({ attributes }) => chapters.includes(resolvePart(archive, '', attributes.URI ?? '')))) {
    throw new ServiceError('document_encrypted', 'The book is encrypted with DRM');
  }
}

async function readChapter(archive: ZipArchive, name: string, { options }: ReadContext): Promise<HtmlContent> {
  const bytes = /\.(?:jpe?g|png|gif|webp)$/i.test(name) ? undefined : await archive.bytes(name).catch(() => {});
  if (!bytes)
    return { blocks: [], warnings: [`The chapter ${name} is missing, damaged or a picture, and was left out.`] };
  const pictures = new Map<Picture, string>();
  const findPicture = (address: string, picture: Picture): void => void pictures.set(picture, address);
  const settings = { relativeLinks: false, findPicture: options.pictures === 'link' ? findPicture : undefined };
  const { blocks, warnings } = htmlToBlocks(decodeMarkup(bytes).text, settings);
  for (const [picture, address] of pictures) {
    picture.bytes = await archive.bytes(resolvePart(archive, posix.dirname(name), address)).catch(() => undefined);
  }
  return { blocks, warnings };
}

async function readBook(archive: ZipArchive, context: ReadContext): Promise<BlockResult> {
  const path = await packagePath(archive);
  const book = await archive.xml(path);
  const chapters = spineOf(book, posix.dirname(path), archive);
  if (!chapters.some((name) => archive.member(name))) throw new Error('the book has no chapters');
  await mustBeUnlocked(archive, chapters);

  const { blocks, metadata } = frontMatter(book);
  const warnings: string[] = [];
  for (const [index, name] of chapters.entries()) {
    const chapter = await readChapter(archive, name, context);
    for (const block of chapter.blocks) blocks.push(block);
    warnings.push(...chapter.warnings);
    context.progress(index + 1, chapters.length);
  }
  return { blocks, warnings, metadata };
}

export const readers: ReaderTable = {
  epub: [
    { name: 'epub', native: false, read: (context) => withZip(context.path, (zip) => readBook(zip, context)) },
    anydocReader,
  ],
};
