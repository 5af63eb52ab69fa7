type Value = number | Buffer;

const WIRE = { varint: 0, fixed64: 1, bytes: 2, fixed32: 5 };

/** Reads varints and the bytes between them. */
export class Cursor {
  at = 0;

  constructor(private readonly bytes: Buffer) {}

  get isAtEnd(): boolean {
    return this.at >= this.bytes.length;
  }

  varint(): number {
    for (let value = 0, scale = 1; ; scale *= 0x80) {
      const byte = this.bytes[this.at++];
      if (byte === undefined) throw new Error('the document is damaged');
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
  }

  take(length: number): Buffer {
    if (!(this.at + length <= this.bytes.length)) throw new Error('the document is damaged');
    return this.bytes.subarray(this.at, (this.at += length));
  }
}

/** A message of Protocol Buffers, read without a schema: the caller knows each field's number and type. */
export class Message {
  private readonly fields = new Map<number, Value[]>();

  constructor(bytes: Buffer) {
    for (const cursor = new Cursor(bytes); !cursor.isAtEnd;) {
      const key = cursor.varint();
      const [field, wire] = [Math.floor(key / 8), key % 8];
      const fixedLength = wire === WIRE.fixed64 ? 8 : wire === WIRE.fixed32 ? 4 : NaN;
      const value =
        wire === WIRE.varint ? cursor.varint() : cursor.take(wire === WIRE.bytes ? cursor.varint() : fixedLength);
      (this.fields.get(field) ?? this.fields.set(field, []).get(field)!).push(value);
    }
  }

  has(field: number): boolean {
    return this.fields.has(field);
  }

  numbers(field: number): number[] {
    return (this.fields.get(field) ?? []).filter((value) => typeof value === 'number');
  }

  number(field: number): number | undefined {
    return this.numbers(field)[0];
  }

  buffers(field: number): Buffer[] {
    return (this.fields.get(field) ?? []).filter((value) => typeof value !== 'number');
  }

  bytes(field: number): Buffer | undefined {
    return this.buffers(field)[0];
  }

  string(field: number): string | undefined {
    return this.bytes(field)?.toString();
  }

  /** A float or a double. */
  real(field: number): number | undefined {
    const bytes = this.bytes(field);
    return bytes?.length === 8 ? bytes.readDoubleLE() : bytes?.readFloatLE();
  }

  messages(field: number): Message[] {
    return this.buffers(field).map((bytes) => new Message(bytes));
  }

  /** Follows a path of fields into inner messages. */
  message(...[field, ...rest]: number[]): Message | undefined {
    if (field === undefined) return this;
    const bytes = this.bytes(field);
    return bytes && new Message(bytes).message(...rest);
  }
}
