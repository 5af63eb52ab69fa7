/** Node 20 has these, but the types of ES2023 do not. */
type ResizableBuffer = ArrayBuffer & { resize(bytes: number): void };
const ResizableBuffer = ArrayBuffer as unknown as new (
  bytes: number,
  options: { maxByteLength: number },
) => ResizableBuffer;

/** Up to this many characters, joining strings is faster and its memory does not matter. */
const SMALL_TEXT = 2 ** 22;
/** The longest string that V8 can hold, in UTF-8. Memory is only taken as it is filled. */
const MAX_BYTES = 3 * 2 ** 29;

/**
 * Joins pieces into one string. Those of a long text wait as UTF-8 outside the heap, in memory that is given back as
 * soon as the string is made; as strings they would take up to twice the room, until the next garbage collection.
 */
export class TextBuilder {
  private text = '';
  private store: ResizableBuffer | undefined;

  add(piece: string): void {
    this.text += piece;
    // The two halves of a surrogate pair must be encoded together.
    if ((!this.store && this.text.length < SMALL_TEXT) || /[\ud800-\udbff]/.test(piece.slice(-1)) || !piece) return;
    this.moveToStore();
  }

  finish(): string {
    if (!this.store) return this.text;
    const store = this.moveToStore();
    const whole = Buffer.from(store, 0, store.byteLength).toString();
    store.resize(0);
    return whole;
  }

  private moveToStore(): ResizableBuffer {
    const store = (this.store ??= new ResizableBuffer(0, { maxByteLength: MAX_BYTES }));
    const [start, length] = [store.byteLength, Buffer.byteLength(this.text)];
    store.resize(start + length);
    Buffer.from(store, start, length).write(this.text);
    this.text = '';
    return store;
  }
}
