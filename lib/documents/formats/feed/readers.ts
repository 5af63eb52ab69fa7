import { readFile } from 'node:fs/promises';
import { child, childElements, parseXml, textOf, type XmlElement, type XmlNode } from '../../containers/xml.js';
import { charsetOf } from '../../detection/hints.js';
import {
  flatten,
  heading,
  joinInlines,
  LINE_BREAK,
  oneLine,
  paragraph,
  plainText,
  webAddress,
} from '../../model/index.js';
import type { Block, Inline } from '../../model/index.js';
import { decodeMarkup } from '../../text/decode-markup.js';
import type { BlockResult, ReadContext, ReaderTable } from '../../types.js';
import { htmlToBlocks } from '../html/html-to-blocks.js';

/** The feed's title is the first level and an entry's the second, so the headings inside an entry begin here. */
const INNER_LEVEL = 3;
/** A summary is often the start of the full text, cut anywhere. This much of it shows whether it is. */
const SUMMARY_START = 60;
const HTML_TAG = /<\/[a-z][a-z\d]*>|<(?:br|hr|img|p|li)\b[^<>]*>/i;

const escaped = (text: string): string => text.replace(/[&<"]/g, (character) => `&#${character.charCodeAt(0)};`);

function toHtml(node: XmlNode): string {
  if (typeof node === 'string') return escaped(node);
  const attributes = Object.entries(node.attributes).map(([name, value]) => ` ${name}="${escaped(value)}"`);
  const close = node.name === 'br' ? '' : `</${node.name}>`;
  return `<${node.name}${attributes.join('')}>${node.children.map(toHtml).join('')}${close}`;
}

/** The first of the named fields that has text. Extensions reuse names, so the feed's own go before `media:title`. */
function field(parent: XmlElement | undefined, ...names: string[]): XmlElement | undefined {
  const filled = names
    .flatMap((name) => childElements(parent, name))
    .filter((one) => textOf(one).trim() || child(one, 'div'));
  return filled.find(({ prefix }) => prefix === parent?.prefix || prefix === 'content') ?? filled[0];
}

const line = (parent: XmlElement | undefined, ...names: string[]): string => oneLine(textOf(field(parent, ...names)));

/** Atom says whether a field is text or HTML. In RSS only its looks tell. */
function blocksIn(element: XmlElement | undefined, isAtom: boolean, warnings: Set<string>): Block[] {
  if (!element) return [];
  const text = textOf(element);
  const isMarkup = childElements(element).length > 0;
  const isHtml = /html/.test(element.attributes.type ?? '') || (!isAtom && HTML_TAG.test(text));
  // A feed that escapes its text once too often leaves entities in it, with no tag to show that it is HTML.
  const plain = (isAtom ? escaped(text) : text.replaceAll('<', '&lt;')).trim().replaceAll('\n', '<br>');
  const content = htmlToBlocks(isMarkup ? element.children.map(toHtml).join('') : isHtml ? text : plain, {
    scripts: false,
  });
  for (const warning of content.warnings) warnings.add(warning);
  return content.blocks;
}

function linkOf(entry: XmlElement): string | undefined {
  const links = childElements(entry, 'link').filter(({ attributes: { rel = 'alternate' } }) => rel === 'alternate');
  return links.map((link) => webAddress(link.attributes.href ?? textOf(link).trim())).find(Boolean);
}

function authorOf(entry: XmlElement): string {
  const authors = ['creator', 'author', 'managingEditor'].flatMap((name) => childElements(entry, name));
  return [...new Set(authors.map((author) => oneLine(textOf(child(author, 'name') ?? author))))]
    .filter(Boolean)
    .join('; ');
}

const dateOf = (entry: XmlElement): string =>
  line(entry, 'pubDate', 'published', 'issued', 'date', 'updated', 'lastBuildDate');

function detailsOf(entry: XmlElement): Inline {
  const categories = childElements(entry, 'category').map(
    (one) => one.attributes.label ?? one.attributes.term ?? textOf(one),
  );
  const values = { Author: authorOf(entry), Date: dateOf(entry), Categories: categories.map(oneLine).join(', ') };
  const lines: Inline[] = Object.entries(values).flatMap(([label, value]) => (value ? `${label}: ${value}` : []));
  for (const { name, attributes } of childElements(entry)) {
    const link =
      (name === 'enclosure' || attributes.rel === 'enclosure') && webAddress(attributes.url ?? attributes.href);
    if (link) lines.push([{ text: 'Enclosure: ' }, { text: link, link }]);
  }
  return joinInlines(lines, LINE_BREAK);
}

function belowEntry(blocks: Block[]): Block[] {
  const top = blocks.reduce(
    (least, block) => (block.type === 'heading' ? Math.min(least, block.level) : least),
    INNER_LEVEL,
  );
  return blocks.map((block) =>
    block.type === 'heading' ? { ...block, level: block.level + INNER_LEVEL - top } : block,
  );
}

async function readFeed({ path, contentType }: ReadContext): Promise<BlockResult> {
  const decoded = decodeMarkup(await readFile(path), charsetOf(contentType));
  const root = parseXml(decoded.text);
  const channel = child(root, 'channel') ?? root;
  const warnings = new Set(decoded.warnings);
  if (!/<\/(?:\w+:)?(?:rss|feed|RDF)\s*>/.test(decoded.text))
    warnings.add('The feed is cut short, so entries may be missing.');
  const read = (parent: XmlElement | undefined, ...names: string[]): Block[] =>
    blocksIn(field(parent, ...names), root.name === 'feed', warnings);
  const wordsOf = (blocks: Block[]): string => oneLine(plainText(flatten(blocks)));
  const titled = (level: number, entry: XmlElement, fallback: string): Block[] =>
    heading(level, [{ text: wordsOf(read(entry, 'title')) || fallback, link: linkOf(entry) }]);

  const entryBlocks = (entry: XmlElement): Block[] => {
    const content = read(entry, 'encoded', 'content');
    const summary = read(
      field(entry, 'description', 'summary') ? entry : child(entry, 'group'),
      'description',
      'summary',
    );
    const start = wordsOf(summary)
      .replace(/\W{0,8}$/, '')
      .slice(0, SUMMARY_START);
    const isRepeated = content.length > 0 && wordsOf(content).includes(start);
    const body = belowEntry(isRepeated ? content : [...summary, ...content]);
    return [...titled(2, entry, 'Untitled entry'), ...paragraph(detailsOf(entry)), ...body];
  };
  // RSS 1.0 lists its items beside the channel, and the others inside it.
  const entries = [...new Set([root, channel])].flatMap((parent) => [
    ...childElements(parent, 'item'),
    ...childElements(parent, 'entry'),
  ]);
  const blocks = [
    ...titled(1, channel, ''),
    ...read(channel, 'description', 'subtitle', 'tagline'),
    ...entries.flatMap(entryBlocks),
  ];
  const time = Date.parse(dateOf(channel));
  const created = Number.isNaN(time) ? undefined : new Date(time).toISOString();
  return {
    blocks,
    warnings: [...warnings],
    metadata: { title: wordsOf(read(channel, 'title')), author: authorOf(channel), created },
  };
}

export const readers: ReaderTable = { feed: [{ name: 'feed', native: false, read: readFeed }] };
