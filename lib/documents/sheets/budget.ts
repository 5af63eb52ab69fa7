import { ServiceError } from '../../errors.js';
import { DOCUMENT_LIMITS } from '../../limits.js';

/** A few bytes of a workbook can stand for millions of cells, so cells and characters are counted as they appear. */
export class Budget {
  private cells = 0;
  private characters = 0;

  spend(cells: number, characters: number): void {
    this.cells += cells;
    this.characters += characters;
    if (this.cells > DOCUMENT_LIMITS.cells) {
      throw new ServiceError(
        'limit_exceeded',
        `The tables have more than ${DOCUMENT_LIMITS.cells} cells, which is the limit`,
      );
    }
    if (this.characters > DOCUMENT_LIMITS.outputCharacters) {
      const limit = DOCUMENT_LIMITS.outputCharacters;
      throw new ServiceError('limit_exceeded', `The tables hold more than ${limit} characters, which is the limit`);
    }
  }
}
