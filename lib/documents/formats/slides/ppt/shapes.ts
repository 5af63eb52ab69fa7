import { gridTable, type Block } from '../../../model/index.js';
import type { PictureStore } from '../../office/art-pictures.js';
import { WARNINGS, type Margins } from '../../office/margins.js';
import { ART, artSpans, childRecords, isTable, recordsIn, type ArtRecord } from '../../office/office-art.js';
import { paragraphBlocks } from '../../office/paragraphs.js';
import type { Box } from '../../office/reading-order.js';
import { ruledGrid } from '../../office/ruled-grid.js';
import { shapeBlocks, type Shape } from '../deck.js';
import { RECORD } from './records.js';
import { readText, type TextTables } from './text.js';

export interface Page extends TextTables {
  /** The text of the page's placeholders, which older versions keep in the outline instead of the shapes. */
  outline: ArtRecord[][];
  pictures: PictureStore;
  margins: Margins;
  /** Its placeholders hold only prompts, such as "Click to add title". */
  isMaster: boolean;
}

const PLACEHOLDER = { date: 7, slideNumber: 8, footer: 9, header: 10 };

function boxOf(shape: ArtRecord | undefined): Box | undefined {
  const anchor = childRecords(shape).find(({ type }) => type === ART.anchor || type === ART.childAnchor);
  if (!anchor || anchor.data.length < 8) return undefined;
  const size = anchor.data.length >= 16 ? 4 : 2;
  const edge = (index: number): number => anchor.data.readIntLE(index * size, size);
  const [x, y] = anchor.type === ART.anchor ? [edge(1), edge(0)] : [edge(0), edge(1)];
  return { x, y, width: edge(2) - x, height: edge(3) - y };
}

/** A table is a group of rectangles, and of lines for its borders. */
function tableOf(members: Shape[]): Block[] {
  const cells = members.flatMap(({ box, blocks }) =>
    box && box.width > 1 && box.height > 1 ? { ...box, blocks } : [],
  );
  const rows = [...new Set(cells.map(({ y }) => y))]
    .sort((a, b) => a - b)
    .map((top) =>
      cells
        .filter(({ y, height }) => y <= top && top < y + height - 1)
        .sort((a, b) => a.x - b.x)
        .map(({ x, y, width, blocks }) => ({
          left: x,
          right: x + width,
          content: y === top ? blocks : ('above' as const),
        })),
    );
  return gridTable(ruledGrid(rows));
}

function readShape(shape: ArtRecord, page: Page): Shape[] {
  const { outline, pictures, margins, isMaster } = page;
  const textBox = recordsIn(shape, ART.textBox)[0];
  const outlineIndex = recordsIn(textBox, RECORD.outlineTextRef)[0]?.data.readUInt32LE(0);
  const { blocks, isTitle } = readText(outline[outlineIndex ?? -1] ?? childRecords(textBox), shape, page);
  const placeholder = recordsIn(shape, RECORD.placeholder)[0]?.data[4] ?? 0;
  if (isMaster && placeholder) return [];
  if (placeholder === PLACEHOLDER.footer) margins.runningText('Footer', blocks);
  if (Object.values(PLACEHOLDER).includes(placeholder)) return [];

  if (recordsIn(shape, RECORD.objectRef).length > 0) margins.warnings.add(WARNINGS.embeddedObject);
  if (blocks.length === 0) blocks.push(...paragraphBlocks(artSpans(shape, pictures)));
  return [{ blocks, isTitle, box: boxOf(shape) }];
}

/** The members of a group. Its first shape stands for the group itself. */
export function shapesOf(group: ArtRecord | undefined, page: Page): Shape[] {
  return childRecords(group)
    .slice(1)
    .flatMap((record) => {
      if (record.type === ART.shape) return readShape(record, page);
      const [[self], members] = [childRecords(record), shapesOf(record, page)];
      return {
        box: boxOf(self),
        blocks: isTable(self) ? tableOf(members) : shapeBlocks(members),
      };
    });
}
