import { checkBox, lazyPicture, pictureSpan, type Span } from '../../../model/index.js';
import { entryBytes } from '../../office/art-pictures.js';
import { Cursor } from '../../office/cursor.js';
import { ART, artSpans, childRecords, recordAt, recordsIn, type ArtRecord } from '../../office/office-art.js';
import { FORM } from '../fields.js';
import type { DocFile } from './file.js';

const RECORD_HEADER_BYTES = 8;
const DATA_HEADER_BYTES = 68;

export function shapeId(shape: ArtRecord): number | undefined {
  return recordsIn(shape, ART.identity)[0]?.data.readUInt32LE();
}

/** The shapes of each floating drawing, by the id that its anchor names: one shape, or all those of a group. */
export function floatingShapes(file: DocFile): Map<number | undefined, ArtRecord[]> {
  const table = file.table('drawings');
  const drawings = new Map<number | undefined, ArtRecord[]>();
  // After the shared part, each drawing is led by one byte that says whether it belongs to the body or the headers.
  for (let offset = 0; offset + RECORD_HEADER_BYTES <= table.length;) {
    const record = recordAt(table, offset);
    for (const member of childRecords(recordsIn(record, ART.group)[0])) {
      const shapes = member.type === ART.shape ? [member] : recordsIn(member, ART.shape);
      if (shapes[0]) drawings.set(shapeId(shapes[0]), shapes);
    }
    offset += RECORD_HEADER_BYTES + record.data.length + 1;
  }
  return drawings;
}

export function inlinePicture({ data }: DocFile, offset: number): Span {
  const start = offset + DATA_HEADER_BYTES;
  if (start + RECORD_HEADER_BYTES > data.length) return pictureSpan();
  const shape = recordAt(data, start);
  // The picture's own entry follows its shape.
  const picture = lazyPicture(() => entryBytes(recordAt(data, start + RECORD_HEADER_BYTES + shape.data.length)));
  return artSpans(shape, () => picture)[0] ?? pictureSpan('', picture);
}

/** The state of a check box or drop-down, from its FFData: [MS-DOC] 2.9.78. */
export function formValue({ data }: DocFile, offset: number): string {
  const cursor = new Cursor(data.subarray(offset + DATA_HEADER_BYTES));
  const skipString = (): void => cursor.skip(2 * cursor.read(2) + 2);
  if (cursor.read(4) !== 0xffffffff) return '';
  const flags = cursor.read(2);
  const [type, result] = [flags & 0x3, (flags >> 2) & 0x1f];
  cursor.skip(4);
  skipString();
  const initial = cursor.read(2);
  const chosen = result === FORM.unchanged ? initial : result;
  if (type !== FORM.dropDown) return type === FORM.checkBox ? checkBox(chosen > 0) : '';
  for (let strings = 5; strings > 0; strings--) skipString();
  cursor.skip(6);
  for (let before = chosen; before > 0; before--) cursor.text();
  return cursor.text();
}
