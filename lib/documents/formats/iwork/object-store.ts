import { createRequire } from 'node:module';
import { DOCUMENT_LIMITS } from '../../../limits.js';
import { mustFit } from '../../nesting-budget.js';
import { Cursor, Message } from './protobuf.js';

const snappy = createRequire(import.meta.url)('snappyjs') as { uncompress(bytes: Buffer): Buffer };

export interface Stored {
  id: number;
  type: number;
  message: Message;
}

/** The numbers under which Apple's programs register the kinds of object that hold content. */
// prettier-ignore
export const TYPE = {
  document: 1, sheet: 2, keynotePlaceholder: 7, pagesDocument: 10_000, storage: 2001, drawableAttachment: 2003, footnoteMark: 2008,
  shape: 2011, commentShape: 2014, link: 2032, pageNumber: 2043, image: 3005, movie: 3007, group: 3008, chart: 5021, table: 6000,
  caption: 633, line: 3009, inlineTable: 6007, metadata: 11_006,
};

const ARCHIVE_INFO = { id: 1, messages: 2 };
const MESSAGE_INFO = { type: 1, length: 3 };
const REFERENCE_ID = 1;

/** Every object of a document, from its `.iwa` files. They refer to each other by id, across files. */
export class ObjectStore {
  private readonly objects = new Map<number, { type: number; bytes: Buffer }>();
  private unpackedBytes = 0;

  add(file: Buffer): void {
    for (const cursor = new Cursor(this.unpack(file)); !cursor.isAtEnd;) {
      const info = new Message(cursor.take(cursor.varint()));
      info.messages(ARCHIVE_INFO.messages).forEach((part, index) => {
        const bytes = cursor.take(part.number(MESSAGE_INFO.length) ?? 0);
        // Further messages are the same object as older versions of the program need it.
        if (index === 0)
          this.objects.set(info.number(ARCHIVE_INFO.id)!, { type: part.number(MESSAGE_INFO.type)!, bytes });
      });
    }
  }

  get(id: number | undefined): Stored | undefined {
    const found = this.objects.get(id!);
    return found && { id: id!, type: found.type, message: new Message(found.bytes) };
  }

  idsOfType(type: number): number[] {
    return [...this.objects].flatMap(([id, object]) => (object.type === type ? id : []));
  }

  /** The object that a field refers to. */
  follow(message: Message | undefined, field: number): Stored | undefined {
    return this.get(message?.message(field)?.number(REFERENCE_ID));
  }

  followAll(message: Message | undefined, field: number): Stored[] {
    return (message?.messages(field) ?? []).flatMap((reference) => this.get(reference.number(REFERENCE_ID)) ?? []);
  }

  /** A file is a row of Snappy blocks, each after a zero and its length in three bytes. */
  private unpack(file: Buffer): Buffer {
    const blocks: Buffer[] = [];
    for (const cursor = new Cursor(file); !cursor.isAtEnd;) {
      const block = cursor.take(cursor.take(4).readUIntLE(1, 3));
      mustFit(
        (this.unpackedBytes += new Cursor(block).varint()),
        DOCUMENT_LIMITS.fileBytes,
        'unpacked bytes in a document',
      );
      blocks.push(snappy.uncompress(block));
    }
    return Buffer.concat(blocks);
  }
}
