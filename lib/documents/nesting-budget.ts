import { ServiceError } from '../errors.js';
import { DOCUMENT_LIMITS } from '../limits.js';
import type { Conversion, Part } from './types.js';

/** A limit on the whole file, which ends the conversion, where one on a single part only leaves that part out. */
export class BudgetError extends ServiceError {}

export function mustFit(count: number, limit: number, what: string, Failure = ServiceError): void {
  if (count > limit) throw new Failure('limit_exceeded', `Too large: ${count} ${what}; the limit is ${limit}`);
}

/** What the archives and messages inside one file may add up to, however they are nested. */
export class NestingBudget {
  private members = 0;
  private bytes = 0;
  private characters = 0;

  admit(part: Part, depth: number): void {
    mustFit(depth, DOCUMENT_LIMITS.nesting, 'levels of nesting', BudgetError);
    mustFit(++this.members, DOCUMENT_LIMITS.members, 'members and attachments', BudgetError);
    mustFit(part.size, DOCUMENT_LIMITS.fileBytes, 'bytes in a document');
    mustFit((this.bytes += part.size), DOCUMENT_LIMITS.unpackedBytes, 'unpacked bytes', BudgetError);
  }

  addText({ format, text }: Conversion): void {
    // A container's text is that of its parts, which are already counted.
    if (format !== 'zip' && format !== 'eml' && format !== 'msg') this.characters += text.length;
    mustFit(this.characters, DOCUMENT_LIMITS.outputCharacters, 'characters of text', BudgetError);
  }
}
