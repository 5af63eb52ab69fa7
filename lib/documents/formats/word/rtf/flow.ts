import { Flow, type CellEdge } from '../flow.js';
import type { State } from './state.js';

/** A flow that also keeps what RTF writes ahead of a paragraph or a row. */
export class RtfFlow extends Flow {
  /** The number or bullet written before the current paragraph. */
  listMark: string | undefined;
  private edges: CellEdge[] = [];
  private covered: CellEdge['covered'];

  finishParagraph({ role, listLevel: level, isDropCapital }: State, inTable: boolean): void {
    if (isDropCapital) return this.endDropCapital();
    const mark = this.listMark;
    const isNumber = mark !== undefined && /[\p{L}\p{N}]/u.test(mark) && mark !== 'o';
    const list = isNumber ? { level, label: mark } : { level, label: '', bullet: mark };
    this.endParagraph({ ...role, list: mark === undefined ? undefined : list }, inTable);
    this.listMark = undefined;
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
