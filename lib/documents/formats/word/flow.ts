import { gridTable, type Block, type Span } from '../../model/index.js';
import { paragraphBlocks, type OfficeSpan, type ParagraphRole } from '../office/paragraphs.js';
import { ruledGrid, type RuledCell } from '../office/ruled-grid.js';
import { asOpeningLetters } from './shift.js';

const INNER_CELL_END: Span = { text: ' / ' };

export interface CellEdge {
  right: number;
  covered: 'left' | 'above' | undefined;
}

/** Assembles paragraphs and tables from RTF and .doc, which mark only where each one ends. */
export class Flow {
  spans: OfficeSpan[] = [];
  anchored: Block[] = [];
  private readonly blocks: Block[] = [];
  private cell: Block[] = [];
  private cells: Block[][] = [];
  private rows: RuledCell[][] = [];

  endParagraph(role: ParagraphRole, inTable: boolean): void {
    if (!inTable) this.endTable();
    (inTable ? this.cell : this.blocks).push(...paragraphBlocks(this.spans, role), ...this.anchored);
    [this.spans, this.anchored] = [[], []];
  }

  /** The paragraph so far was a drop capital, and runs on. */
  endDropCapital(): void {
    this.spans = asOpeningLetters(this.spans);
  }

  endCell(): void {
    this.cells.push(this.cell);
    this.cell = [];
  }

  /** A table inside a cell becomes a line for each row. */
  endInnerCell(): void {
    this.spans.push(INNER_CELL_END);
  }

  endInnerRow(): void {
    if (this.spans.at(-1) === INNER_CELL_END) this.spans.pop();
    this.endParagraph({}, true);
  }

  finish(): Block[] {
    this.endTable();
    return this.blocks;
  }

  endRow(edges: CellEdge[]): void {
    const row = this.cells.map((blocks, index) => {
      const { right = -Infinity, covered } = edges[index] ?? {};
      const left = index === 0 ? -Infinity : (edges[index - 1]?.right ?? -Infinity);
      return { content: covered && blocks.length === 0 ? covered : blocks, left, right };
    });
    this.rows.push(row);
    this.cells = [];
  }

  private endTable(): void {
    if (this.cells.length > 0) this.endRow([]);
    if (this.rows.length > 0) this.blocks.push(...gridTable(ruledGrid(this.rows)));
    this.blocks.push(...this.cell);
    [this.rows, this.cell] = [[], []];
  }
}
