import { onPage, type Place } from '../model/index.js';
import { BETWEEN_BLOCKS, joinLines, type BlockType, type Passage } from './passage.js';

export interface WrittenBlock extends Place {
  type: BlockType;
  /** Markdown. */
  text: string;
  /** Of a heading, from 1. */
  level?: number;
}

/** All the Markdown of one page, slide or sheet. */
export interface WrittenPage extends Pick<Place, 'pages' | 'sheet'> {
  text: string;
}

export function writeBlocks(passages: Iterable<Passage>): WrittenBlock[] {
  return Array.from(passages, ({ type, units, level, place }) => ({
    type,
    text: joinLines(units),
    ...(type === 'heading' && { level }),
    ...place,
  }));
}

/** An entry for each page, empty ones too, or for each sheet. A file with neither, or with files inside, has one. */
export function writePages(passages: Iterable<Passage>, pageCount = 0): WrittenPage[] {
  const entries = new Map<number | string | undefined, WrittenPage>();
  const entryOf = (key: number | string | undefined): WrittenPage => {
    const place = typeof key === 'number' ? onPage(key) : key === undefined ? {} : { sheet: key };
    return entries.get(key) ?? entries.set(key, { text: '', ...place }).get(key)!;
  };
  let key: number | string | undefined;
  const waiting: string[] = [];
  const add = (text: string): void => {
    const entry = entryOf(key);
    entry.text += (entry.text && BETWEEN_BLOCKS) + text;
  };
  for (const { place, units, marks } of passages) {
    const own = place?.file === undefined ? (place?.sheet ?? place?.pages?.[0]) : undefined;
    if (key === undefined && typeof own === 'number') for (let page = 1; page <= pageCount; page++) entryOf(page);
    key = own ?? key;
    if (marks && own !== undefined) entryOf(key);
    else waiting.push(joinLines(units));
    // What comes before the first page, such as a running header, goes with that page.
    if (key !== undefined) waiting.splice(0).forEach(add);
  }
  waiting.forEach(add);
  return entries.size > 0 ? [...entries.values()] : [{ text: '' }];
}
