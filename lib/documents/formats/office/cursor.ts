/** Reads little-endian fields in turn. */
export class Cursor {
  private offset = 0;

  constructor(private readonly source: Buffer) {}

  get hasMore(): boolean {
    return this.offset < this.source.length;
  }

  /** Zero past the end, as writers leave trailing runs out. */
  read(size: number): number {
    this.offset += size;
    return this.offset <= this.source.length ? this.source.readUIntLE(this.offset - size, size) : 0;
  }

  /** Reads the optional fields that `mask` says are present, each listed as its mask bits and size. */
  fields(mask: number, layout: readonly (readonly [number, number])[]): (number | undefined)[] {
    return layout.map(([bits, size]) => (mask & bits ? this.read(size) : undefined));
  }

  bytes(size: number): Buffer {
    this.offset += size;
    return this.source.subarray(this.offset - size, this.offset);
  }

  /** UTF-16 text led by its length. */
  text(): string {
    return this.bytes(2 * this.read(2)).toString('utf16le');
  }

  skip(size: number): void {
    this.offset += size;
  }
}
