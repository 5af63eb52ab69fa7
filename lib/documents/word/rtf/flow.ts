import { paragraphBlocks, type Block, type ParagraphRole } from '../../office/blocks.js';
import type { Span } from '../../office/inline.js';
import { ruledGrid, type RuledCell } from '../../office/ruled-grid.js';
import { tableBlocks } from '../../office/table-grid.js';

/** Assembles paragraphs and tables from RTF, which marks only where each one ends. */
export class Flow {
  spans: Span[] = [];
  anchored: Block[] = [];
  /** The list mark written before the current paragraph; empty for a bullet. */
  label: string | undefined;
  private readonly blocks: Block[] = [];
  private cell: Block[] = [];
  private cells: Block[][] = [];
  private rows: RuledCell[][] = [];
  private edges: { right: number; covered: 'left' | 'above' | undefined }[] = [];
  private covered: 'left' | 'above' | undefined;

  endParagraph(role: ParagraphRole, level: number, inTable: boolean): void {
    const list = this.label === undefined ? undefined : { level, label: this.label };
    if (!inTable) this.endTable();
    (inTable ? this.cell : this.blocks).push(...paragraphBlocks(this.spans, { ...role, list }), ...this.anchored);
    [this.spans, this.anchored, this.label] = [[], [], undefined];
  }

  /** Takes the words that define and end rows and cells. */
  tableWord(word: string, value = 0): void {
    if (word === 'trowd') this.edges = [];
    else if (word === 'clmrg' || word === 'clvmrg') this.covered = word === 'clmrg' ? 'left' : 'above';
    else if (word === 'cellx') {
      this.edges.push({ right: value, covered: this.covered });
      this.covered = undefined;
    } else if (word === 'cell') {
      this.cells.push(this.cell);
      this.cell = [];
    } else if (word === 'row') this.endRow();
  }

  finish(): Block[] {
    this.endTable();
    return this.blocks;
  }

  private endRow(): void {
    const row = this.cells.map((blocks, index) => {
      const { right = -Infinity, covered } = this.edges[index] ?? {};
      const left = index === 0 ? -Infinity : (this.edges[index - 1]?.right ?? -Infinity);
      return { content: covered && blocks.length === 0 ? covered : blocks, left, right };
    });
    this.rows.push(row);
    this.cells = [];
  }

  private endTable(): void {
    if (this.cells.length > 0) this.endRow();
    if (this.rows.length > 0) this.blocks.push(...tableBlocks(ruledGrid(this.rows)));
    this.blocks.push(...this.cell);
    [this.rows, this.cell] = [[], []];
  }
}
