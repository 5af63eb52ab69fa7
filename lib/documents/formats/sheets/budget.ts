import { DOCUMENT_LIMITS } from '../../../limits.js';
import { mustFit } from '../../nesting-budget.js';

/** A few bytes of a workbook can stand for millions of cells, so cells and characters are counted as they appear. */
export class Budget {
  private cells = 0;
  private characters = 0;

  spend(cells: number, characters: number): void {
    mustFit((this.cells += cells), DOCUMENT_LIMITS.cells, 'cells');
    mustFit((this.characters += characters), DOCUMENT_LIMITS.outputCharacters, 'characters of text');
  }
}
