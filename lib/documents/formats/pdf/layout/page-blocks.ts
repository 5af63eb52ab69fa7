import { withAlignedTables } from './aligned-tables.js';
import type { Block, BodyStyle, TableBlock } from './blocks.js';
import { columnsOf } from './columns.js';
import { fragmentsOf } from './fragments.js';
import { type Line, linesOf } from './lines.js';
import { openTables } from './open-tables.js';
import { turnedBack } from './orientation.js';
import { boundsOf, type Box, holdsCentreOf, middleOf, type Page, type Run } from './page.js';
import { paragraphsOf } from './paragraphs.js';
import { placeFigures } from './pictures.js';
import { ruledTables } from './ruled-tables.js';
import { groupBy, stretches } from './statistics.js';

/** A table found by its rules stands in the page as one wordless box while the columns are found. */
type Item = Run & { table?: TableBlock };

const isLine = (part: Line | TableBlock): part is Line => 'fragments' in part;

function columnBlocks(items: readonly Item[], rules: readonly Box[], body: BodyStyle): Block[] {
  const isCode = (line: Line): boolean => line.monospace && !body.monospace;
  const bounds = boundsOf(items);
  const lines = linesOf(items.filter((item) => !item.table));
  const parts = [...lines, ...items.flatMap((item) => item.table ?? [])].sort((a, b) => middleOf(a) - middleOf(b));
  const grouped = (all: (Line | TableBlock)[]): (Line | TableBlock)[][] =>
    stretches(all, (a, b) => isLine(a) && isLine(b));

  const withTables = grouped(parts).flatMap((group) =>
    group.every(isLine) ? withAlignedTables(group, rules, isCode) : group,
  );
  return grouped(withTables).flatMap((group) =>
    group.every(isLine) ? paragraphsOf(group, bounds, isCode) : (group as TableBlock[]),
  );
}

function blocksOf(runs: Run[], rules: readonly Box[], body: BodyStyle, figures: readonly Box[] = []): Block[] {
  const ruled = ruledTables(runs, rules);
  const open = openTables(fragmentsOf(ruled.rest), rules);
  const tables = [...ruled.tables, ...open.tables];
  const style = { ...body, text: '', font: '', angle: 0 };
  const items: Item[] = [...open.rest, ...tables.map((table) => ({ ...boundsOf([table]), ...style, table }))];
  const columns = columnsOf(items).map((column) => ({ items: column, blocks: columnBlocks(column, rules, body) }));
  placeFigures(columns, figures);
  return columns.flatMap(({ blocks }) => blocks);
}

/** An upright page's paragraphs and tables in reading order. Text set at an angle follows the rest. */
export function pageBlocks(page: Page, body: BodyStyle, figures: readonly Box[]): Block[] {
  const rules = page.rules ?? [];
  const byAngle = groupBy(page.runs, (run) => run.angle);
  const upright = byAngle.get(0) ?? [];
  byAngle.delete(0);

  // Narrow columns often have their headings turned on their side.
  const tables = byAngle.size > 0 ? ruledTables(upright, rules).tables : [];
  const inTable = (run: Run): boolean => tables.some((table) => holdsCentreOf(table, run));
  const turned = [...byAngle.values()].flat();
  const aside = [...byAngle].flatMap(([angle, runs]) =>
    blocksOf(turnedBack({ ...page, runs: runs.filter((run) => !inTable(run)) }, angle).runs, [], body),
  );
  // Stamps and axis labels are never headings, however large.
  for (const block of aside) if (block.kind === 'text') Object.assign(block, { size: 0, bold: false, open: false });
  return [...blocksOf([...upright, ...turned.filter(inTable)], rules, body, figures), ...aside];
}
