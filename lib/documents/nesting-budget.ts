import { ServiceError } from '../errors.js';
import { DOCUMENT_LIMITS } from '../limits.js';
import type { Part } from './types.js';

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

  admit(part: Pick<Part, 'size'>, depth: number): void {
    mustFit(depth, DOCUMENT_LIMITS.nesting, 'levels of nesting', BudgetError);
    mustFit(++this.members, DOCUMENT_LIMITS.members, 'members and attachments', BudgetError);
    mustFit(part.size, DOCUMENT_LIMITS.fileBytes, 'bytes in a document');
    this.addBytes(part.size);
  }

  /** The part's bytes. Any beyond the size that it was admitted with are counted as they come. */
  async *metered(part: Part): AsyncGenerator<Uint8Array> {
    const content = part.open();
    let [size, counted] = [0, part.size];
    for await (const chunk of ArrayBuffer.isView(content) ? [content] : content) {
      if ((size += chunk.length) > counted) {
        mustFit(size, DOCUMENT_LIMITS.fileBytes, 'bytes or more in a document');
        this.addBytes(size - counted);
        counted = size;
      }
      yield chunk;
    }
  }

  addBytes(count: number): void {
    mustFit((this.bytes += count), DOCUMENT_LIMITS.unpackedBytes, 'unpacked bytes', BudgetError);
  }

  /** Counts the text that `read` gives, in place of that of the parts inside it, which it includes. */
  async withText<T>(read: () => Promise<T>, lengthOf: (result: T) => number): Promise<T> {
    const before = this.characters;
    const result = await read();
    this.characters = before + lengthOf(result);
    mustFit(this.characters, DOCUMENT_LIMITS.outputCharacters, 'characters of text', BudgetError);
    return result;
  }
}
