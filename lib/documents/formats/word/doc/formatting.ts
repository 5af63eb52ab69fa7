import { Cursor } from '../../office/cursor.js';
import type { ParagraphRole } from '../../office/paragraphs.js';
import { roleOfStyleName } from '../../office/style-names.js';
import { rangeAt, rangesOf, type DocFile, type Range } from './file.js';

/** Property codes of [MS-DOC] 2.6. */
// prettier-ignore
const SPRM = {
  deleted: 0x0800, formData: 0x0806, bold: 0x0835, italic: 0x0836, strike: 0x0837, hidden: 0x083c, script: 0x2a48,
  font: 0x4a4f, dataOffset: 0x6a03, symbol: 0x6a09, embedded: 0x080a, listLevel: 0x260a, list: 0x460b, outlineLevel: 0x2640,
  inTable: 0x2416, rowEnd: 0x2417, innerCellEnd: 0x244b, innerRowEnd: 0x244c, cells: 0xd608, overflow: 0x6646,
  doubleStrike: 0x2a53, rise: 0x4845, size: 0x4a43, characterStyle: 0x4a30, dropCapital: 0x442c,
} as const;
const NAME_BY_CODE = new Map<number, string>(Object.entries(SPRM).map(([name, code]) => [code, name]));
/** By the top three bits of a code; zero means that the operand states its size. */
const OPERAND_BYTES = [1, 1, 2, 4, 2, 2, 0, 3];
const PAGE_BYTES = 512;
const TITLE_STYLE = 62;
const CHARACTER_STYLE = 2;
const BODY_OUTLINE_LEVEL = 9;
const FONT_NAME_OFFSET = 39;

export type Properties = Partial<Record<keyof typeof SPRM, Buffer>>;

interface ParagraphStyle {
  role: ParagraphRole;
  properties: Properties;
}

export function numberOf(operand: Buffer | undefined): number {
  return operand?.length ? operand.readUIntLE(0, Math.min(operand.length, 4)) : 0;
}

/** A toggle is 0 or 1, or 128 and 129 for the same as and the opposite of the style. */
export function isOn(operand: Buffer | undefined): boolean {
  return (numberOf(operand) & 1) === 1;
}

export function propertiesOf(bytes: Buffer): Properties {
  const properties: Record<string, Buffer> = {};
  const cursor = new Cursor(bytes);
  while (cursor.hasMore) {
    const code = cursor.read(2);
    const size = OPERAND_BYTES[code >> 13] || (code === SPRM.cells ? Math.max(cursor.read(2) - 1, 0) : cursor.read(1));
    const [name, operand] = [NAME_BY_CODE.get(code), cursor.bytes(size)];
    if (name) properties[name] = operand;
  }
  return properties;
}

/** Formatting is kept in 512-byte pages, by the offset of the text in the stream. */
function formattedRanges(file: DocFile, kind: 'character' | 'paragraph'): Range[] {
  const entryBytes = kind === 'character' ? 1 : 13;
  return rangesOf(file.table(`${kind}Pages`), 4).flatMap(({ data }) => {
    const page = file.main.subarray((data.readUInt32LE() & 0x3fffff) * PAGE_BYTES).subarray(0, PAGE_BYTES);
    const count = page[PAGE_BYTES - 1] ?? 0;
    return rangesOf(page.subarray(0, 4 + count * (4 + entryBytes)), entryBytes).map((range) => {
      const cursor = new Cursor(page.subarray(range.data[0] ? 2 * range.data[0] : PAGE_BYTES));
      const size = cursor.read(1);
      return { ...range, data: cursor.bytes(kind === 'character' ? size : size ? 2 * size - 1 : 2 * cursor.read(1)) };
    });
  });
}

function paragraphStyles(sheet: Buffer): (index: number) => ParagraphStyle {
  const cursor = new Cursor(sheet);
  const header = new Cursor(cursor.bytes(cursor.read(2)));
  const [count, baseBytes] = [header.read(2), header.read(2)];
  const definitions = Array.from({ length: count }, () => cursor.bytes(cursor.read(2)));
  const resolved = new Map<number, ParagraphStyle>();
  return function resolve(index): ParagraphStyle {
    if (resolved.has(index)) return resolved.get(index)!;
    const style: ParagraphStyle = { role: {}, properties: {} };
    // Registered first, so that a style based on itself ends the chain.
    resolved.set(index, style);
    if (!definitions[index]?.length) return style;
    const definition = new Cursor(definitions[index]);
    const [builtIn, kindAndParent] = [definition.read(2) & 0xfff, definition.read(2)];
    const parent = resolve(kindAndParent >> 4);
    definition.skip(baseBytes - 4);
    const name = definition.text();
    definition.skip(2);
    const heading = builtIn === TITLE_STYLE ? 1 : builtIn <= BODY_OUTLINE_LEVEL && builtIn;
    style.role = { ...parent.role, ...(heading ? { heading } : roleOfStyleName(name)) };
    // A paragraph style's properties are led by its own number.
    const own = definition.bytes(definition.read(2)).subarray((kindAndParent & 0xf) === CHARACTER_STYLE ? 0 : 2);
    style.properties = { ...parent.properties, ...propertiesOf(own) };
    return style;
  };
}

function fontNames(table: Buffer): string[] {
  const cursor = new Cursor(table);
  const nameOf = (): string => cursor.bytes(cursor.read(1)).toString('utf16le', FONT_NAME_OFFSET).split('\0')[0]!;
  return Array.from({ length: cursor.read(4) & 0xffff }, nameOf);
}

/** The formatting at a position in the text. */
export class Formatting {
  readonly fonts: string[];
  private readonly characters: Range[];
  private readonly paragraphs: Range[];
  private readonly styleOf: (index: number) => ParagraphStyle;

  constructor(private readonly file: DocFile) {
    this.fonts = fontNames(file.table('fonts'));
    this.characters = formattedRanges(file, 'character');
    this.paragraphs = formattedRanges(file, 'paragraph');
    this.styleOf = paragraphStyles(file.table('styles'));
  }

  /** The character properties, and where they stop holding. */
  run(position: number): { properties: Properties; end: number } {
    const piece = rangeAt(this.file.pieces, position)!;
    const range = rangeAt(this.characters, this.offsetOf(position));
    const rangeEnd = range ? piece.start + Math.ceil((range.end - piece.offset) / piece.width) : Infinity;
    const own = range ? propertiesOf(range.data) : {};
    // Of a character style, only what changes the meaning is taken.
    const { script, rise, strike, doubleStrike, font } = own.characterStyle
      ? this.styleOf(numberOf(own.characterStyle)).properties
      : own;
    return {
      properties: own.characterStyle ? { script, rise, strike, doubleStrike, font, ...own } : own,
      end: Math.max(Math.min(rangeEnd, piece.end), position + 1),
    };
  }

  /** `position` is that of the paragraph's closing mark. */
  paragraph(position: number): ParagraphStyle {
    const data = rangeAt(this.paragraphs, this.offsetOf(position))?.data ?? Buffer.alloc(0);
    const style = this.styleOf(numberOf(data.subarray(0, 2)));
    const properties = { ...style.properties, ...propertiesOf(data.subarray(2)) };
    if (properties.overflow) {
      const rest = new Cursor(this.file.data.subarray(numberOf(properties.overflow)));
      Object.assign(properties, propertiesOf(rest.bytes(rest.read(2))));
    }
    const level = properties.outlineLevel?.[0] ?? BODY_OUTLINE_LEVEL;
    return { role: level < BODY_OUTLINE_LEVEL ? { heading: level + 1, ...style.role } : style.role, properties };
  }

  private offsetOf(position: number): number {
    const { start, offset, width } = rangeAt(this.file.pieces, position)!;
    return offset + (position - start) * width;
  }
}
