import type { Block } from './blocks.js';
import {
  areaOf,
  boundsOf,
  type Box,
  characterCount,
  grown,
  overlaps,
  heightOf,
  holdsCentreOf,
  horizontalOverlap,
  middleOf,
  type Page,
  verticalOverlap,
  widthOf,
} from './page.js';
import { groupBy } from './statistics.js';

/** Of the page. A larger picture that repeats is more likely a series of figures in one place. */
const LARGEST_LOGO = 0.1;
/** In points. Anything smaller is an icon, a bullet or a rule. */
const SMALLEST_SIDE = 20;
const SMALLEST_AREA = 3000;
/** In points: pictures that lie closer together are parts of one. */
const TILE_GAP = 6;

const placeOf = (box: Box): string => [box.left, box.top, box.right, box.bottom].map(Math.round).join();

/** For each page, the pictures that a reader would miss: not icons, backdrops, or a logo on most pages. */
export function figuresOf(pages: readonly Page[]): Box[][] {
  const places = groupBy(
    pages.flatMap(({ pictures = [] }) => [...new Set(pictures.map(placeOf))]),
    (place) => place,
  );
  return pages.map(({ pictures = [], runs, width, height }) =>
    pictures.filter((box) => {
      if (Math.min(widthOf(box), heightOf(box)) < SMALLEST_SIDE || areaOf(box) < SMALLEST_AREA) return false;
      const repeats = places.get(placeOf(box))?.length ?? 0;
      const isLogo = repeats > Math.max(1, pages.length / 3) && areaOf(box) < LARGEST_LOGO * width * height;
      return !isLogo && characterCount(runs.filter((run) => holdsCentreOf(box, run))) < 0.5 * characterCount(runs);
    }),
  );
}

interface Column {
  items: readonly Box[];
  blocks: Block[];
}

/** Marks where each figure stands, in the column that is nearest to it. */
export function placeFigures(columns: readonly Column[], figures: readonly Box[]): void {
  const placed = columns.map(({ items, blocks }) => ({ bounds: boundsOf(items), blocks }));
  for (const figure of figures) {
    const distance = ({ bounds }: { bounds: Box }): number =>
      Math.max(0, -verticalOverlap(bounds, figure)) + 10 * Math.max(0, -horizontalOverlap(bounds, figure));
    const blocks = placed.toSorted((a, b) => distance(a) - distance(b))[0]?.blocks ?? [];
    const at = blocks.findLastIndex(({ top }) => top < middleOf(figure)) + 1;
    // One picture is often stored as many tiles.
    const tile = blocks
      .slice(Math.max(0, at - 1), at + 1)
      .find((block) => block.kind === 'picture' && overlaps(grown(block, TILE_GAP), figure));
    if (tile) Object.assign(tile, boundsOf([tile, figure]));
    else blocks.splice(at, 0, { kind: 'picture', ...boundsOf([figure]) });
  }
}
