import type { Block, BodyStyle } from './blocks.js';
import { cardRowsOf } from './cards.js';
import { columnsOf } from './columns.js';
import { fragmentsOf } from './fragments.js';
import { type Line, linesOf } from './lines.js';
import { placeOn, turnedBack } from './orientation.js';
import {
  boundsOf,
  type Box,
  centreOf,
  holdsCentreOf,
  middleOf,
  type Page,
  type Run,
  verticalOverlap,
  withBox,
} from './page.js';
import { paragraphsOf } from './paragraphs.js';
import { placeFigures } from './pictures.js';
import { groupBy, stretches } from './statistics.js';
import { type Aligned, withAlignedTables } from './tables/aligned-tables.js';
import { amountTables } from './tables/amount-tables.js';
import { openTables } from './tables/open-tables.js';
import { ruledTables } from './tables/ruled-tables.js';
import { NO_RULING, type Ruling, rulingOf } from './tables/ruling.js';
import { withHeadingsUpright } from './tables/turned-headings.js';

/** A table or a row of cards that is found before the page's columns are. */
interface Island extends Box {
  blocks: Block[];
}

/** An island stands in the page as one wordless run while the columns are found. */
type Item = Run & { island?: Island };

const isLine = (part: object): part is Line => 'fragments' in part;
const islandOf = (block: Block): Island => withBox(block, { blocks: [block] });

/** Blocks that stand side by side are complete, and do not run on into each other. */
function closed(blocks: Block[]): Block[] {
  for (const block of blocks) if (block.kind === 'text') block.open = false;
  return blocks;
}

function columnBlocks(items: readonly Item[], ruling: Ruling, body: BodyStyle): Block[] {
  const isCode = (line: Line): boolean => line.monospace && !body.monospace;
  const bounds = boundsOf(items);
  const lines = linesOf(items.filter((item) => !item.island));
  const parts = [...lines, ...items.flatMap((item) => item.island ?? [])].sort((a, b) =>
    'blocks' in a && 'blocks' in b && verticalOverlap(a, b) > 0 ? a.left - b.left : middleOf(a) - middleOf(b),
  );
  const grouped = <T extends object>(all: T[]): [T, ...T[]][] => stretches(all, (a, b) => isLine(a) && isLine(b));

  const withTables = grouped(parts).flatMap((group): (Line | Island | Aligned)[] =>
    group.every(isLine) ? withAlignedTables(group, ruling, isCode) : group,
  );
  return grouped(withTables).flatMap((group): Block[] => {
    const [first] = group;
    if (isLine(first)) return paragraphsOf(group as Line[], bounds, isCode);
    if (!('kind' in first)) return first.blocks;
    return first.kind === 'side by side'
      ? first.blocks.flatMap((runs) => closed(columnBlocks(runs, ruling, body)))
      : [first];
  });
}

function blocksOf(
  runs: Run[],
  ruling: Ruling,
  body: BodyStyle,
  cards: Island[] = [],
  figures: readonly Box[] = [],
): Block[] {
  const ruled = ruledTables(runs, ruling);
  const amounts = amountTables(fragmentsOf(ruled.rest), ruling);
  const open = openTables(amounts.rest, ruling);
  const islands = [...cards, ...[...ruled.tables, ...open.tables, ...amounts.tables].map(islandOf)];
  const style = { text: '', font: '', angle: 0, ...body };
  const items: Item[] = [...open.rest, ...islands.map((island) => withBox(island, { island, ...style }))];
  const columns = columnsOf(items).map((column) => ({ items: column, blocks: columnBlocks(column, ruling, body) }));
  placeFigures(columns, figures);
  return columns.flatMap(({ blocks }) => blocks);
}

function placed(blocks: Block[], page: Page): Block[] {
  for (const block of blocks)
    for (const part of block.kind === 'table' ? [block, ...block.rows] : [block]) part.place = placeOn(page, part);
  return blocks;
}

/** An upright page's paragraphs and tables in reading order. Text set at an angle follows the rest. */
export function pageBlocks(source: Page, body: BodyStyle, figures: readonly Box[]): Block[] {
  const page = withHeadingsUpright(source);
  const ruling = rulingOf(page);
  const byAngle = groupBy(page.runs, (run) => run.angle);
  let upright = byAngle.get(0) ?? [];
  byAngle.delete(0);

  const takeBlocksIn = (box: Box): Block[] => {
    const inside = upright.filter((run) => holdsCentreOf(box, run));
    upright = upright.filter((run) => !holdsCentreOf(box, run));
    return closed(blocksOf(inside, ruling, body));
  };
  const panels = groupBy(page.panels ?? [], (panel) => centreOf(panel) < page.width / 2);
  const [before = [], after = []] = [true, false].map((isLeft) => panels.get(isLeft)?.flatMap(takeBlocksIn));
  const cards = cardRowsOf(page, upright).map((row) => ({ ...boundsOf(row), blocks: row.flatMap(takeBlocksIn) }));
  const aside = [...byAngle].flatMap(([angle, runs]) => {
    const turned = turnedBack({ ...page, runs, rules: [], shapes: [] }, angle);
    return placed(blocksOf(turned.runs, NO_RULING, body), turned);
  });
  // Stamps and axis labels are never headings, however large.
  for (const block of aside) if (block.kind === 'text') Object.assign(block, { size: 0, bold: false, open: false });
  return [...placed([...before, ...blocksOf(upright, ruling, body, cards, figures), ...after], page), ...aside];
}
