import type { Block } from '../../model/index.js';
import type { Margins } from '../office/margins.js';
import type { ObjectStore, Stored } from './object-store.js';

/** What the parts of one document share while it is read. */
export interface IworkDocument {
  store: ObjectStore;
  margins: Margins;
  /** The objects that have been read. None is read twice, so references that loop end. */
  read: Set<number>;
  /** The blocks of a text, or of something placed on the page. Each may hold the other. */
  textBlocks(storage: Stored | undefined): Block[];
  drawableBlocks(drawable: Stored | undefined): Block[];
  /** The bytes of a picture's file, if pictures are wanted. */
  pictureBytes(dataId: number | undefined): Uint8Array | undefined;
}

/** Says whether the object is still to be read, and notes that it now is. */
export function isFirstVisit({ read }: IworkDocument, object: Stored | undefined): object is Stored {
  return object !== undefined && !read.has(object.id) && Boolean(read.add(object.id));
}
