import { Flow, type CellEdge } from '../flow.js';
import type { State } from './state.js';

/** A flow that also keeps what RTF writes ahead of a paragraph or a row. */
export class RtfFlow extends Flow {
  /** The list mark written before the current paragraph; empty for a bullet. */
  label: string | undefined;
  private edges: CellEdge[] = [];
  private covered: CellEdge['covered'];

  finishParagraph({ role, listLevel: level }: State, inTable: boolean): void {
    this.endParagraph({ ...role, list: this.label === undefined ? undefined : { level, label: this.label } }, inTable);
    this.label = undefined;
  }

  /** Takes the words that define and end rows and cells. */
  tableWord(word: string, value: number): void {
    if (word === 'trowd') this.edges = [];
    else if (word === 'clmrg' || word === 'clvmrg') this.covered = word === 'clmrg' ? 'left' : 'above';
    else if (word === 'cellx') {
      this.edges.push({ right: value, covered: this.covered });
      this.covered = undefined;
    } else if (word === 'cell') this.endCell();
    else if (word === 'nestcell') this.endInnerCell();
    else if (word === 'row') this.endRow(this.edges);
  }
}
