import type { Block, BodyStyle, TextBlock } from './blocks.js';
import { groupBy, median, stretches } from './statistics.js';
import { BULLET, CAPTION, SECTION_NUMBER, STARTS_LOWER, UNSPACED, wordCount } from './text.js';

/** Against the body's size: type that stands out, and type that is a title even if it is a sentence. */
const [LARGER, TITLE_SIZE] = [1.14, 1.6];
/** Against the body's size: what rounding accounts for, and one step down. */
const [SAME_SIZE, A_SIZE_SMALLER] = [0.94, 0.88];

export interface Bookmark {
  title: string;
  level: number;
}

const LONGEST_HEADING = 200;
const SECTION_TITLE =
  /^(?:(?:[IVX]+\.|[A-Z]\.|\d{1,2}(?:\.\d+)*\.?|Appendix \w+:?) \p{Lu}\p{L}|ACKNOWLEDGE?MENTS?$|REFERENCES$)/u;

/** Bookmarks often leave the section number out. */
const titleKey = (title: string): string =>
  title
    .normalize('NFKC')
    .replace(SECTION_NUMBER, '')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');

function numberDepth({ text }: TextBlock): number | undefined {
  return SECTION_NUMBER.exec(text)?.[1]?.split('.').length;
}

function couldBeHeading({ text }: TextBlock): boolean {
  const isShort = text.length <= LONGEST_HEADING && text.split(/[\r\n]/).length <= 3;
  return (
    isShort && wordCount(text) > 0 && !BULLET.test(text) && !CAPTION.test(text) && !/ … |=|^[“"].*[”"]$/s.test(text)
  );
}

function standsOut(block: TextBlock, body: BodyStyle): boolean {
  const { text, size, bold } = block;
  const isSentence = /[.,;。]$/.test(text) && (!bold || wordCount(text) > 5);
  if (size >= LARGER * body.size) return !isSentence || size > TITLE_SIZE * body.size;
  // Journals set their sections' titles in bold, but a size smaller than the text.
  const smallest = bold && SECTION_TITLE.test(text) ? A_SIZE_SMALLER : SAME_SIZE;
  if (size < smallest * body.size || isSentence || text.length > 110 || text.endsWith(':') || STARTS_LOWER.test(text))
    return false;
  if (bold && !body.bold) return UNSPACED.test(text) || /\p{L}{3}/u.test(text);
  const isSubsection = /^\d+(?:\.\d+)+\.? \p{Lu}[^\r\n]*\p{L}$/u.test(text) && wordCount(text) <= 8;
  return isSubsection || /^(?:[IVX]+|\d{1,2})\.? [\p{Lu} ,&-]{4,}$/u.test(text);
}

/** Larger type ranks higher, and among headings of one size so does a shorter section number. */
function rankByLook(headings: readonly TextBlock[]): void {
  const bySize = stretches(
    headings.toSorted((a, b) => b.size - a.size),
    (heading, _, [largest]) => heading.size > SAME_SIZE * largest.size,
  );
  let level = 0;
  for (const group of bySize) {
    const shallowest = group.reduce((least, heading) => Math.min(least, numberDepth(heading) ?? Infinity), Infinity);
    const byDepth = [...groupBy(group, (heading) => numberDepth(heading) ?? shallowest)].sort(([a], [b]) => a - b);
    for (const [, peers] of byDepth) {
      const declared = peers.flatMap((heading) => heading.level ?? []);
      // Rare sizes, as on a cover, do not push every later heading down.
      const isOneOff = peers.length <= 3 && level >= 2 && bySize.length > 5 && !peers.some(numberDepth);
      const own = declared.length > 0 ? median(declared) : Math.min(6, level + (isOneOff ? 0 : 1));
      for (const heading of peers) heading.level ??= own;
      level = own;
    }
  }
}

/** Numbered lines that follow one another with no text between them are a list, however large their type. */
function listItemsAmong(blocks: readonly Block[]): Set<Block> {
  const numberOf = (block: Block): number =>
    block.kind === 'text' ? Number(/^(\d{1,2})[.)] /.exec(block.text)?.[1]) : NaN;
  const sizeOf = (block: Block): number => (block.kind === 'text' ? Math.round(block.size) : 0);
  const counts = stretches(
    blocks,
    (block, above) => numberOf(block) === numberOf(above) + 1 && sizeOf(block) === sizeOf(above),
  );
  return new Set(counts.filter((count) => count.length >= (numberOf(count[0]) === 1 ? 2 : 3)).flat());
}

/** Sets `level` on the blocks that are headings: by their tags, else the bookmarks, else numbering and type size. */
export function markHeadings(blocks: readonly Block[], body: BodyStyle, bookmarks: readonly Bookmark[]): void {
  const bookmarked = groupBy(bookmarks, ({ title }) => titleKey(title));
  const headings: TextBlock[] = [];
  const listItems = listItemsAmong(blocks);
  for (const block of blocks) {
    if (block.kind !== 'text') continue;
    if (block.text.length > 2 * LONGEST_HEADING) block.level = undefined;
    const eligible = couldBeHeading(block) && !listItems.has(block);
    const mayBeBookmarked = eligible && bookmarks.length > 0 && block.size >= SAME_SIZE * body.size;
    const levels = new Set(mayBeBookmarked ? bookmarked.get(titleKey(block.text))?.map(({ level }) => level) : []);
    if (levels.size === 1 && !block.text.endsWith('.')) block.level ??= [...levels][0];
    if (block.level ?? (eligible && standsOut(block, body))) headings.push(block);
  }
  rankByLook(headings);
}
